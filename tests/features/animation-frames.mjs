import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Start</button>',
  script: () => {
    $('button').onclick = () => {
      let firstTime;
      requestAnimationFrame((time) => {
        firstTime = time;
        note('first');
        Promise.resolve().then(() => note('microtask'));
        requestAnimationFrame((next) => note('next frame is later', next > time));
      });
      cancelAnimationFrame(requestAnimationFrame(() => note('cancelled')));
      requestAnimationFrame((time) => note('same frame', time === firstTime));
    };
  },
  act: (page) => click(page, 'Start'),
  expected: ['first', 'microtask', 'same frame true', 'next frame is later true'],
};
