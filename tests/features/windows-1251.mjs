// The header names the page's encoding, and the script inherits it.
import { click } from '../harness/gestures.mjs';

const HELLO = '\xcf\xf0\xe8\xe2\xe5\xf2';
const bytes = (text) => Buffer.from(text, 'latin1');

export default {
  files: {
    '/': {
      headers: { 'content-type': 'text/html; charset=windows-1251' },
      body: bytes(`<!doctype html><script src="/note.js"></script><button>${HELLO}</button><script src="/app.js"></script>`),
    },
    '/app.js': {
      headers: { 'content-type': 'text/javascript' },
      body: bytes(`$('button').onclick = () => note(document.characterSet, $('button').textContent, '\xec\xe8\xf0');`),
    },
  },
  act: (page) => click(page, 'Привет'),
  expected: ['windows-1251 Привет мир'],
};
