// The page blocks inside the click, so the replay must answer before that click is acknowledged.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Load</button>',
  backend() {
    let count = 0;
    return { 'GET /count': () => ++count };
  },
  script: () => {
    const load = (when) => {
      const request = new XMLHttpRequest();
      request.open('GET', '/count', false);
      request.send();
      note(when, request.responseText);
    };
    load('load');
    $('button').onclick = () => {
      load('click');
      setTimeout(load, 10, 'timer');
    };
  },
  act: (page) => click(page, 'Load'),
  expected: ['load 1', 'click 2', 'timer 3'],
};
