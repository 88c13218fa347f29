// The notes hold the readings themselves, so the replay must give each one exactly.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Read</button>',
  script: () => {
    const read = (when) => note(when, Date.now(), new Date().toISOString(), performance.now());
    read('load');
    $('button').onclick = (event) => {
      read('click');
      note('stamps', event.timeStamp, performance.timeOrigin);
      setTimeout(() => {
        read('timer');
        requestAnimationFrame((time) => note('frame', time));
      }, 30);
    };
  },
  act: (page) => click(page, 'Read'),
  expected: [/^load \d{13} \S+Z [\d.]+$/, /^click \d{13} \S+Z [\d.]+$/, /^stamps [\d.]+ [\d.]+$/, /^timer \d{13} \S+Z [\d.]+$/, /^frame [\d.]+$/],
  exportable: false,
};
