// The user pauses and the page runs timers, but the bug depends on neither.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button id="edit">Edit</button> <button>Preview</button> <button id="publish">Publish</button><output></output>',
  script: (fixed) => {
    let editing = false;
    $('#edit').onclick = () => {
      editing = true;
      setTimeout(() => ($('output').value = 'Editing'), 150);
    };
    $('#publish').onclick = () => {
      if (editing && !fixed) throw new Error('Editor is still open');
    };
  },
  async act(page) {
    for (const name of ['Preview', 'Edit', 'Preview', 'Publish']) {
      await pause();
      await click(page, name);
    }
  },
  error: 'Editor is still open',
  steps: [/Click.*"Edit"/, /Click.*"Publish"/],
  exportLacks: /waitForTimeout/,
};
