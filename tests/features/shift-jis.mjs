// Only a meta tag names the encoding. The second byte of 表 is a backslash, which breaks a script read as UTF-8.
import { click } from '../harness/gestures.mjs';

const bytes = (text) => Buffer.from(text, 'latin1');

export default {
  files: {
    '/': {
      headers: { 'content-type': 'text/html' },
      body: bytes('<!doctype html><meta charset="Shift_JIS"><script src="/note.js"></script><button>\x93\xfa\x96\x7b</button><script src="/app.js"></script>'),
    },
    '/app.js': {
      headers: { 'content-type': 'text/javascript; charset=Shift_JIS' },
      body: bytes(`$('button').onclick = () => note(document.characterSet, $('button').textContent, '\x95\x5c');`),
    },
  },
  act: (page) => click(page, '日本'),
  expected: ['Shift_JIS 日本 表'],
};
