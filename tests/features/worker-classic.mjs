import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button>Convert</button>',
  files: {
    '/rounding.js': 'const round = (amount) => amount.toFixed(2);',
    '/worker.js': () => {
      importScripts('/rounding.js');
      self.onmessage = async ({ data }) => {
        const { rate } = await (await fetch('/rate')).json();
        setTimeout(() => postMessage(round(data * rate)), 20);
      };
    },
  },
  backend() {
    let rate = 1;
    return { 'GET /rate': () => ({ rate: (rate += 0.5) }) };
  },
  script: () => {
    const worker = new Worker('/worker.js');
    worker.onmessage = ({ data }) => note(data);
    $('button').onclick = () => worker.postMessage(10);
  },
  async act(page) {
    await click(page, 'Convert');
    await noted(page, 1);
    await click(page, 'Convert');
  },
  expected: ['15.00', '20.00'],
};
