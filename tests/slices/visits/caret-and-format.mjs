// Keys that reach no handler and change no text still decide what the next ones type.
import { clicks } from '../../harness/slices.mjs';

const press = (key) => [key, (page) => page.keyboard.press(key)];
const type = (text) => [text, (page) => page.keyboard.type(text)];
const clickOn = (selector) => [selector, (page) => page.locator(selector).click()];

export default {
  html: '<input value="ac"><div id="note" contenteditable>Call </div><button>Send</button>',
  script: () => {
    $('button').onclick = () => {
      if ($('input').value === 'abc' && $('#note b')) throw new Error('Not sent');
    };
  },
  visit: [
    clickOn('input'),
    press('F2'),
    press('ArrowLeft'),
    type('b'),
    clickOn('#note'),
    press('Control+b'),
    type('now'),
    ...clicks('Send'),
  ],
  error: 'Not sent',
  slices: { dom: ['input', 'ArrowLeft', 'b', '#note', 'Control+b', 'now', 'Send'] },
};
