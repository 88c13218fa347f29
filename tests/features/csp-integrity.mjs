// Scripts must arrive byte for byte, and the policy must still refuse what it refused.
import { createHash } from 'node:crypto';
import { click } from '../harness/gestures.mjs';

const digest = (source) => `sha256-${createHash('sha256').update(source).digest('base64')}`;
const INLINE = 'note("hashed inline");';
const LATE = 'note("late script");';
const MAIN = `$('button').onclick = () => {
  try { eval('note("eval ran")'); } catch (error) { note(error.name); }
  document.body.append(Object.assign(document.createElement('script'), { src: '/late.js', integrity: '${digest(LATE)}' }));
};`;

export default {
  headers: { 'content-security-policy': `default-src 'none'; script-src 'self' '${digest(INLINE)}' 'nonce-abc123'` },
  html: `<button>Load</button><script>${INLINE}</script><script nonce="abc123">note("nonced inline");</script>
    <script>note("refused inline");</script><script src="/main.js" integrity="${digest(MAIN)}"></script>`,
  files: { '/main.js': MAIN, '/late.js': LATE },
  act: (page) => click(page, 'Load'),
  expected: ['hashed inline', 'nonced inline', 'EvalError', 'late script'],
};
