// The recording says nothing of what the server does with other text, so the text stays.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<input aria-label="Name" autofocus> <button>Save</button>',
  backend: () => ({ 'POST /names': ({ body }) => (body.length < 5 ? { name: 'too short' } : {}) }),
  script: (fixed) => {
    $('button').onclick = async () => {
      const { name } = await (await fetch('/names', { method: 'POST', body: $('input').value })).json();
      document.title = fixed ? name : name.trim();
    };
  },
  async act(page) {
    await page.getByLabel('Name').click();
    await page.keyboard.type('Grace');
    await click(page, 'Save');
  },
  error: "reading 'trim'",
  steps: [/^Type "Grace"/, /Click.*"Save"/],
};
