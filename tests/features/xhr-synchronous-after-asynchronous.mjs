// Two requests for one address are paused together, and the page is blocked on the second.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Load</button>',
  backend: () => ({ 'POST /count': () => 1 }),
  script: () => {
    const send = (isAsynchronous) => {
      const request = new XMLHttpRequest();
      request.open('POST', '/count', isAsynchronous);
      request.onload = () => note(isAsynchronous ? 'later' : 'at once', request.responseText);
      request.send();
    };
    $('button').onclick = () => [true, false].forEach(send);
  },
  act: (page) => click(page, 'Load'),
  expected: ['at once 1', 'later 1'],
};
