// The error comes after the last step, and on a busy machine much later than it did here.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Preview</button> <button id="publish">Publish</button>',
  script: (fixed) => {
    const finish = () => {
      if (!fixed) throw new Error('Nothing to publish');
    };
    $('#publish').onclick = () => setTimeout(finish, 150);
  },
  async act(page) {
    await click(page, 'Preview');
    await Promise.all([page.waitForEvent('pageerror'), click(page, 'Publish')]);
  },
  error: 'Nothing to publish',
  steps: [/Click.*"Publish"/],
  exportHas: /waitForTimeout\(1500\);\s+expect/,
};
