// The body never ends. Its second chunk comes only after a click, and then the page cancels it.
import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button id="follow">Follow</button> <button id="more">More</button>',
  backend() {
    let stream;
    return {
      'GET /tail'(_, response) {
        stream = response.writeHead(200, { 'content-type': 'application/x-ndjson' });
        stream.write('"one"\n');
      },
      'POST /more': () => stream.write('"two"\n'),
    };
  },
  script: () => {
    $('#follow').onclick = async () => {
      const reader = (await fetch('/tail')).body.pipeThrough(new TextDecoderStream()).getReader();
      for (let count = 0; count < 2; count++) note(JSON.parse((await reader.read()).value));
      await reader.cancel();
      note('cancelled');
    };
    $('#more').onclick = () => {
      note('more');
      fetch('/more', { method: 'POST' });
    };
  },
  async act(page) {
    await click(page, 'Follow');
    await noted(page, 1);
    await click(page, 'More');
  },
  expected: ['one', 'more', 'two', 'cancelled'],
};
