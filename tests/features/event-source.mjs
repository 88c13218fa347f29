import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button>Bid</button>',
  backend() {
    let stream;
    return {
      'GET /prices'(_, response) {
        stream = response.writeHead(200, { 'content-type': 'text/event-stream' });
        stream.write('data: two\ndata: lines\n\n');
      },
      'POST /bid': () => stream.write('id: 7\nevent: price\ndata: 105\n\n'),
    };
  },
  script: () => {
    const source = new EventSource('/prices');
    source.onopen = () => note('open');
    source.onmessage = (event) => note(event.data);
    source.addEventListener('price', (event) => note('price', event.data, event.lastEventId));
    $('button').onclick = () => {
      note('bid');
      fetch('/bid', { method: 'POST' });
    };
  },
  async act(page) {
    await noted(page, 2);
    await click(page, 'Bid');
  },
  expected: ['open', 'two\nlines', 'bid', 'price 105 7'],
};
