// The move belongs to the click. Recorded as a step of its own too, it would go back twice.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="deeper">Deeper</button> <button id="up">Up</button>',
  script: () => {
    let depth = 0;
    $('#deeper').onclick = () => history.pushState(null, '', `/level/${++depth}`);
    $('#up').onclick = () => history.back();
    addEventListener('popstate', () => note(location.pathname));
  },
  act: (page) => click(page, 'Deeper', 'Deeper', 'Deeper', 'Up'),
  expected: ['/level/2'],
};
