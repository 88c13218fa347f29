import { click } from '../harness/gestures.mjs';

export default {
  html: '<div contenteditable role="textbox" aria-label="Message"><p>Hi</p></div><button>Send</button>',
  script: () => {
    $('button').onclick = () => note($('div').innerHTML);
  },
  async act(page) {
    await page.click('div');
    await page.keyboard.press('Enter');
    await page.keyboard.type('alll');
    await page.keyboard.press('Backspace');
    await page.keyboard.press('ControlOrMeta+b');
    await page.keyboard.type('!');
    await click(page, 'Send');
  },
  expected: ['<p>Hi</p><p>all<b>!</b></p>'],
};
