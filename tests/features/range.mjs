import { glideTo } from '../harness/gestures.mjs';

export default {
  html: '<label>Volume <input type="range" max="10" value="0" style="width: 400px"></label>',
  script: () => {
    $('input').onchange = (event) => note(event.target.value);
  },
  async act(page) {
    await page.click('input', { position: { x: 123, y: 8 } });
    await page.keyboard.press('ArrowRight');
    await glideTo(page, 'input', [0.4, 0.5]);
    await page.mouse.down();
    await glideTo(page, 'input', [0.8, 0.5]);
    await page.mouse.up();
  },
  expected: ['3', '4', '8'],
};
