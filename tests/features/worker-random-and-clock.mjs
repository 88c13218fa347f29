import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Sample</button>',
  files: {
    '/worker.js': () => {
      self.onmessage = () => postMessage([Math.random(), Date.now(), crypto.randomUUID()]);
    },
  },
  script: () => {
    const worker = new Worker('/worker.js');
    worker.onmessage = ({ data }) => note(...data);
    $('button').onclick = () => worker.postMessage('sample');
  },
  act: (page) => click(page, 'Sample'),
  expected: [/^\d\S+ \d{13} [\da-f-]{36}$/],
  exportable: false,
};
