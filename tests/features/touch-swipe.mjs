// A swipe that the page follows, and one that the browser takes for scrolling.
import { click, finger } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: `<button>Look</button><p style="height: 80px; touch-action: none">Card</p>
    <main style="height: 300px; overflow: auto"><div style="height: 2000px"></div></main>`,
  script: () => {
    let from;
    $('p').addEventListener('touchstart', ({ touches }) => (from = touches[0].clientX));
    $('p').addEventListener('touchend', ({ changedTouches }) => note('swiped', Math.round(changedTouches[0].clientX - from)));
    $('button').onclick = () => note('scrolled', $('main').scrollTop);
  },
  async act(page) {
    await finger(page, 'p', [-40, 0], [-80, 0], [-120, 0]);
    await pause();
    await finger(page, 'main', [0, -40], [0, -80], [0, -120]);
    await page.waitForTimeout(1500);
    await click(page, 'Look');
  },
  expected: ['swiped -120', /^scrolled [1-9]\d+/],
};
