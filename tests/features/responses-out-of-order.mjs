// The first request is answered last, as in a search race.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Search</button>',
  backend() {
    let releaseSlow;
    const released = new Promise((resolve) => (releaseSlow = resolve));
    return {
      'GET /slow': () => released,
      'GET /quick'() {
        setTimeout(releaseSlow, 120, 'slow');
        return 'quick';
      },
    };
  },
  script: () => {
    $('button').onclick = () => {
      for (const url of ['/slow', '/quick']) fetch(url).then((response) => response.json()).then(note);
    };
  },
  act: (page) => click(page, 'Search'),
  expected: ['quick', 'slow'],
};
