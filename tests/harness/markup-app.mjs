// A buggy app that puts markup wherever a trace can carry text: its address, a label, typed text and its error.
import { click } from './gestures.mjs';

export const TYPED = '<i>x</i>';
export const LABEL = '<b>Send</b>';
export const MESSAGE = '<img src=x onerror=alert(1)> [a](javascript:alert(2))';

export const markupApp = {
  startPath: '/?q="><script>alert(3)</script>',
  html: '<button>Help</button> <input aria-label="Note" autofocus> <button id="send">&lt;b>Send&lt;/b></button>',
  script: () => {
    document.querySelector('#send').addEventListener('click', () => {
      if (document.querySelector('input').value.includes('<i>x</i>')) {
        throw new Error('<img src=x onerror=alert(1)> [a](javascript:alert(2))');
      }
    });
  },
  async act(page) {
    await page.getByRole('textbox').click();
    await page.keyboard.type(TYPED);
    await click(page, 'Help', LABEL);
  },
  error: MESSAGE,
};
