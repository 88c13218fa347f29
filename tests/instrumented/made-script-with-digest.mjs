// The policy is fixed before the script is made, and would refuse any other text.
import { createHash } from 'node:crypto';
import { click } from '../harness/gestures.mjs';

const HASHED = 'note("hashed");';

export default {
  headers: { 'content-security-policy': `script-src 'self' 'nonce-abc' 'sha256-${createHash('sha256').update(HASHED).digest('base64')}'` },
  html: `<button onclick="note('refused handler')">Run</button><template>${HASHED}</template>`,
  script: () => {
    const run = (properties) => document.body.append(Object.assign(document.createElement('script'), properties));
    $('button').addEventListener('click', () => {
      run({ text: $('template').content.textContent });
      run({ text: 'note("refused script");' });
      run({ text: 'note("nonced");', nonce: 'abc' });
    });
  },
  act: (page) => click(page, 'Run'),
  expected: ['hashed', 'nonced'],
  unfollowed: [/a script that it makes: it is checked against its digest/],
};
