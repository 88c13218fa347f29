import { click } from '../harness/gestures.mjs';

export default {
  html: '<p>report.pdf</p><button hidden>Rename</button>',
  script: () => {
    $('p').oncontextmenu = (event) => {
      event.preventDefault();
      note('menu', event.button);
      $('button').hidden = false;
    };
    $('button').onclick = () => note('rename');
  },
  async act(page) {
    await page.click('p', { button: 'right' });
    await click(page, 'Rename');
  },
  expected: ['menu 2', 'rename'],
};
