import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Square</button>',
  files: {
    '/square.js': 'export const square = (number) => number * number;',
    '/worker.js': `import { square } from './square.js';
      self.onmessage = ({ data }) => postMessage(square(data) + ' ' + location.pathname);`,
  },
  script: () => {
    const worker = new Worker('/worker.js', { type: 'module' });
    worker.onmessage = ({ data }) => note(data);
    $('button').onclick = () => worker.postMessage(12);
  },
  act: (page) => click(page, 'Square'),
  expected: ['144 /worker.js'],
};
