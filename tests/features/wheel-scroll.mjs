// The wheel scrolls whatever is under the pointer: first a box, then the page.
import { click, glideTo } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: `<button style="position: fixed; right: 0">Measure</button>
    <section aria-label="Feed" style="width: 300px; height: 200px; overflow: auto"><div style="height: 2000px"></div></section>
    <h1>Archive</h1><div style="height: 3000px"></div>`,
  script: () => {
    $('section').addEventListener('wheel', (event) => note('wheel', Math.sign(event.deltaY)), { once: true });
    $('button').onclick = () => note('box', $('section').scrollTop, 'page', scrollY);
  },
  async act(page) {
    await glideTo(page, 'section');
    await page.mouse.wheel(0, 240);
    await pause();
    await click(page, 'Measure');
    await glideTo(page, 'h1');
    await page.mouse.wheel(0, 500);
    await pause();
    await click(page, 'Measure');
  },
  expected: ['wheel 1', 'box 240 page 0', 'box 240 page 500'],
};
