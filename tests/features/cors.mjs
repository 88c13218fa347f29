// A preflighted request, a refused one and an opaque one.
import { click } from '../harness/gestures.mjs';

const ALLOW = {
  'access-control-allow-origin': '*',
  'access-control-allow-methods': 'PUT',
  'access-control-allow-headers': 'x-client',
  'access-control-expose-headers': 'x-shown',
};

export default {
  twoOrigins: true,
  html: '<button>Call</button>',
  backend: () => ({
    'OPTIONS /open': (_, response) => response.writeHead(204, ALLOW).end(),
    'PUT /open': (_, response) => response.writeHead(200, { ...ALLOW, 'x-shown': 'yes', 'x-hidden': 'no' }).end('stored'),
    'GET /closed': () => 'private',
  }),
  script: () => {
    $('button').onclick = async () => {
      const open = await fetch('{{second origin}}/open', { method: 'PUT', headers: { 'x-client': 'web' } });
      note(open.type, await open.text(), open.headers.get('x-shown'), open.headers.has('x-hidden'));
      note(await fetch('{{second origin}}/closed').then(() => 'allowed', (error) => error.name));
      note((await fetch('{{second origin}}/closed', { mode: 'no-cors' })).type);
    };
  },
  act: (page) => click(page, 'Call'),
  expected: ['cors stored yes false', 'TypeError', 'opaque'],
};
