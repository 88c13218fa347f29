import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Start</button>',
  script: () => {
    $('button').onclick = () => {
      setTimeout(note, 40, 'late', 'with arguments');
      setTimeout(() => note('first at zero'));
      setTimeout(() => note('second at zero'));
      clearTimeout(setTimeout(() => note('cancelled'), 10));
      queueMicrotask(() => note('microtask'));
      setTimeout(() => {
        let ticks = 0;
        const interval = setInterval(() => {
          note('tick', ++ticks);
          if (ticks === 2) clearInterval(interval);
        }, 10);
      }, 60);
      note('handler');
    };
  },
  act: (page) => click(page, 'Start'),
  expected: ['handler', 'microtask', 'first at zero', 'second at zero', 'late with arguments', 'tick 1', 'tick 2'],
};
