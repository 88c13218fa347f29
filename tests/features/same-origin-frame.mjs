// Both documents have a "Save" button, and the frame is offset so that its coordinates differ from the page's.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Save</button><iframe title="Editor" src="/frame.html" style="margin: 90px; border: 12px solid"></iframe>',
  files: { '/frame.html': '<label>Caption <input></label><button onclick="note(\'frame\', $(\'input\').value)">Save</button>' },
  script: () => {
    $('button').onclick = () => note('parent', frames[0].$('input').value);
  },
  async act(page) {
    const frame = page.frameLocator('iframe');
    await frame.getByLabel('Caption').click();
    await page.keyboard.type('Dawn');
    await click(frame, 'Save');
    await click(page, 'Save');
  },
  expected: ['frame Dawn', 'parent Dawn'],
};
