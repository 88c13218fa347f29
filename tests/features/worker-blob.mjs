// Built from a function's source, with no request that a recorder could hook.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Count down</button>',
  script: () => {
    const work = () => {
      let left = 3;
      const timer = setInterval(() => {
        postMessage(left);
        if (--left === 0) clearInterval(timer);
      }, 10);
    };
    $('button').onclick = () => {
      const worker = new Worker(URL.createObjectURL(new Blob([`(${work})()`], { type: 'text/javascript' })));
      worker.onmessage = ({ data }) => note(data);
    };
  },
  act: (page) => click(page, 'Count down'),
  expected: ['3', '2', '1'],
};
