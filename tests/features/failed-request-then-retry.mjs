import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Load</button>',
  backend() {
    const answers = [
      // A malformed answer is a network error. A dropped connection would not do: Chrome retries that by itself.
      (response) => void response.socket.end('HTTP/1.1 200 OK\r\ncontent-length: 1\r\ncontent-length: 2\r\n\r\n'),
      (response) => response.writeHead(503).end(),
      (response) => response.writeHead(200).end(),
    ];
    return { 'GET /stock': (_, response) => answers.shift()(response) };
  },
  script: () => {
    const load = async () => {
      const result = await fetch('/stock').then((response) => response.status, (error) => error.name);
      note(result);
      if (result !== 200) setTimeout(load, 20);
    };
    $('button').onclick = load;
  },
  act: (page) => click(page, 'Load'),
  expected: ['TypeError', '503', '200'],
};
