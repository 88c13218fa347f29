// Without the PUT, the answer recorded for the last GET would still throw, though the live app would not.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button id="refresh">Refresh</button> <button id="clear">Clear</button> <button>Help</button><output></output>',
  backend() {
    let seats = 4;
    return { 'GET /table': () => ({ seats }), 'PUT /table': ({ body }) => ({ seats } = JSON.parse(body)) };
  },
  script: (fixed) => {
    $('#clear').onclick = () => fetch('/table', { method: 'PUT', body: '{"seats":0}' });
    $('#refresh').onclick = async () => {
      const { seats } = await (await fetch('/table')).json();
      if (seats === 0 && !fixed) throw new Error('Cannot split the bill by zero');
      $('output').value = seats;
    };
  },
  async act(page) {
    for (const name of ['Refresh', 'Help', 'Clear', 'Help', 'Refresh']) {
      await click(page, name);
      await pause();
    }
  },
  error: 'Cannot split the bill by zero',
  steps: [/Click.*"Clear"/, /Click.*"Refresh"/],
};
