import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Load</button>',
  backend: () => ({
    'POST /items': ({ body }, response) => response.writeHead(201, { 'x-total': '7' }).end(`made ${body}`),
    'GET /old': (_, response) => response.writeHead(302, { location: '/new' }).end(),
    'GET /new': () => ({ moved: true }),
    'DELETE /items': (_, response) => response.writeHead(204).end(),
  }),
  script: () => {
    $('button').onclick = async () => {
      const made = await fetch(new Request('/items', { method: 'POST', body: 'pen' }));
      note(made.status, made.statusText, made.headers.get('x-total'), await made.text());
      const moved = await fetch('/old');
      note(moved.redirected, new URL(moved.url).pathname, await moved.text());
      note((await fetch('/items', { method: 'DELETE' })).status, (await fetch('/absent')).status);
    };
  },
  act: (page) => click(page, 'Load'),
  expected: ['201 Created 7 made pen', 'true /new {"moved":true}', '204 404'],
};
