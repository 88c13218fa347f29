// The time in a query, and a random id that the answer echoes.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Sync</button>',
  backend: () => ({
    'GET /feed': () => 'fresh',
    'POST /drafts': ({ body }) => ({ saved: JSON.parse(body).id }),
  }),
  script: () => {
    $('button').onclick = async () => {
      note(await (await fetch(`/feed?_=${Date.now()}&r=${Math.random()}`)).json());
      const id = crypto.randomUUID();
      const answer = await fetch('/drafts', { method: 'POST', body: JSON.stringify({ id, at: new Date() }) });
      note('echoed', (await answer.json()).saved === id);
    };
  },
  act: (page) => click(page, 'Sync'),
  expected: ['fresh', 'echoed true'],
};
