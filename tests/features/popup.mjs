// The popup has a size, a clock and random values of its own, answers its opener, and closes itself.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button id="open">Sign in</button> <button id="look">Look</button>',
  files: {
    '/sign-in.html': '<input aria-label="Name"> <button>Done</button><script src="/sign-in.js"></script>',
    '/sign-in.js': () => {
      const ticket = Math.random();
      $('button').onclick = () => setTimeout(() => (opener.postMessage(`${$('input').value} ${ticket}`), close()), 50);
    },
  },
  script: () => {
    let popup;
    $('#open').onclick = () => (popup = open('/sign-in.html', 'sign-in', 'width=500,height=400'));
    $('#look').onclick = () => note('closed', popup.closed);
    addEventListener('message', ({ data }) => note(data));
  },
  async act(page) {
    const [popup] = await Promise.all([page.waitForEvent('popup'), click(page, 'Sign in')]);
    await popup.getByLabel('Name').click();
    await popup.keyboard.type('Ada');
    await Promise.all([popup.waitForEvent('close'), click(popup, 'Done')]);
    await pause();
    await click(page, 'Look');
  },
  expected: [/^Ada 0\.\d+$/, 'closed true'],
  // Its random value differs on the live app.
  exportable: false,
};
