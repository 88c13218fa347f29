// A clock that stands still inside a task would never let these loops end.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Spin</button>',
  script: () => {
    $('button').onclick = () => {
      for (const [name, clock] of Object.entries({ Date, performance })) {
        const end = clock.now() + 30;
        while (clock.now() < end);
        note(name, 'passed');
      }
    };
  },
  act: (page) => click(page, 'Spin'),
  expected: ['Date passed', 'performance passed'],
};
