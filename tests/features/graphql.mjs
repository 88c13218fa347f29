// Only their bodies tell these concurrent requests apart.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Load</button>',
  backend: () => ({
    'POST /graphql'({ body }) {
      const { operationName, variables } = JSON.parse(body);
      return { data: operationName === 'Viewer' ? 'Ada' : `book ${variables.id}` };
    },
  }),
  script: () => {
    const ask = async (operationName, variables) => {
      const body = JSON.stringify({ operationName, variables, query: `query ${operationName} { name }` });
      const response = await fetch('/graphql', { method: 'POST', headers: { 'content-type': 'application/json' }, body });
      return (await response.json()).data;
    };
    $('button').onclick = async () => note(await Promise.all([ask('Book', { id: 2 }), ask('Viewer'), ask('Book', { id: 1 })]));
  },
  act: (page) => click(page, 'Load'),
  expected: ['book 2,Ada,book 1'],
};
