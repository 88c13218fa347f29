// Nothing on the page shows that the autosave has run, so only a wait can stand for it.
import { setTimeout as sleep } from 'node:timers/promises';
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="edit">Edit</button> <button>Preview</button> <button id="publish">Publish</button>',
  script: (fixed) => {
    let saved = false;
    $('#edit').onclick = () => setTimeout(() => (saved = true), 800);
    $('#publish').onclick = () => {
      if (saved && !fixed) throw new Error('Draft was already saved');
    };
  },
  async act(page) {
    await click(page, 'Preview', 'Edit', 'Preview');
    await sleep(1500);
    await click(page, 'Preview', 'Publish');
  },
  error: 'Draft was already saved',
  steps: [/Click.*"Edit"/, /Click.*"Publish"/],
  exportHas: /waitForTimeout/,
};
