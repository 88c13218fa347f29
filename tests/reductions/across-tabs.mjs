// The tab that matters is the second to open, until the first is dropped.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button id="help">Help</button> <button id="pick">Pick</button> <button id="send">Send</button>',
  files: {
    '/help.html': '<button>Next</button>',
    '/pick.html': `<button>Cancel</button> <button onclick="opener.postMessage(null)">None</button>`,
  },
  script: (fixed) => {
    let choice = { name: 'Ada' };
    $('#help').onclick = () => open('/help.html');
    $('#pick').onclick = () => open('/pick.html');
    addEventListener('message', ({ data }) => (choice = data));
    $('#send').onclick = () => (document.title = fixed ? choice?.name : choice.name);
  },
  async act(page) {
    for (const [opener, ...names] of [['Help', 'Next'], ['Pick', 'Cancel', 'None']]) {
      const [popup] = await Promise.all([page.waitForEvent('popup'), click(page, opener)]);
      await click(popup, ...names);
      await pause();
    }
    await click(page, 'Send');
  },
  error: "reading 'name'",
  steps: [/Click.*"Pick"/, /Click.*"None".*in tab 2$/, /Click.*"Send" button$/],
};
