// Two single clicks in quick succession must not turn into a double click, nor the reverse.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Open</button>',
  script: () => {
    $('button').onclick = $('button').ondblclick = (event) => note(event.type, event.detail);
  },
  async act(page) {
    await page.dblclick('button');
    await click(page, 'Open', 'Open');
  },
  expected: ['click 1', 'click 2', 'dblclick 2', 'click 1', 'click 1'],
};
