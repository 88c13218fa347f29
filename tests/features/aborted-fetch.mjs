// The server never answers: one request is ended by the user and one by a time-out.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="start">Start</button> <button id="cancel">Cancel</button>',
  backend: () => ({ 'GET /report'() {} }),
  script: () => {
    const controller = new AbortController();
    const load = (url, signal) => fetch(url, { signal }).then(() => note('answered'), (error) => note(error.name));
    $('#start').onclick = () => load('/report?year=1', controller.signal).then(() => load('/report?year=2', AbortSignal.timeout(60)));
    $('#cancel').onclick = () => {
      note('cancel');
      controller.abort();
    };
  },
  act: (page) => click(page, 'Start', 'Cancel'),
  expected: ['cancel', 'AbortError', 'TimeoutError'],
};
