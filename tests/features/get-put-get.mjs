import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button id="read">Read</button> <button id="write">Write</button>',
  backend() {
    let title = 'old';
    return { 'GET /title': () => title, 'PUT /title': ({ body }) => (title = `${body}`) };
  },
  script: () => {
    $('#read').onclick = async () => note('read', await (await fetch('/title')).json());
    $('#write').onclick = async () => note('wrote', await (await fetch('/title', { method: 'PUT', body: 'new' })).json());
  },
  async act(page) {
    for (const [index, name] of ['Read', 'Write', 'Read'].entries()) {
      await click(page, name);
      await noted(page, index + 1);
    }
  },
  expected: ['read old', 'wrote new', 'read new'],
};
