// Set by the document's response, by a script and by a later response; the HttpOnly one stays unseen.
import { click } from '../harness/gestures.mjs';

export default {
  headers: { 'set-cookie': 'theme=dark' },
  html: '<button>Choose</button>',
  backend: () => ({
    'POST /choices': (_, response) => response.writeHead(204, { 'set-cookie': ['unit=kg', 'shard=b; HttpOnly', 'theme=; Max-Age=0'] }).end(),
  }),
  script: () => {
    note(document.cookie);
    $('button').onclick = async () => {
      document.cookie = 'font=large; Max-Age=3600';
      await fetch('/choices', { method: 'POST' });
      note(document.cookie.split('; ').sort());
    };
  },
  act: (page) => click(page, 'Choose'),
  expected: ['theme=dark', 'font=large,unit=kg'],
};
