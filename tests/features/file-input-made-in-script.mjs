// The input is never in the document, so no listener on the window hears its events.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Import</button>',
  script: () => {
    const input = Object.assign(document.createElement('input'), { type: 'file' });
    input.onchange = async () => note(input.files[0].name, await input.files[0].text());
    $('button').onclick = () => input.click();
  },
  async act(page) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click(page, 'Import')]);
    await chooser.setFiles({ name: 'rows.csv', mimeType: 'text/csv', buffer: Buffer.from('a,b') });
  },
  expected: ['rows.csv a,b'],
};
