// Without a length these are copied as they stream, and Chrome hands a blob to the page past that stream.
import { click } from '../harness/gestures.mjs';

const chunked = (type, bytes) => (_, response) => {
  response.writeHead(200, { 'content-type': type }).write(Buffer.from(bytes.slice(0, 1)));
  setTimeout(() => response.end(Buffer.from(bytes.slice(1))), 60);
};

export default {
  html: '<button>Load</button>',
  backend: () => ({
    'GET /text': chunked('text/plain; charset=windows-1251', [0xe4, 0xe0]),
    'GET /bytes': chunked('application/octet-stream', [0, 128, 255]),
  }),
  script: () => {
    const load = (url, responseType) =>
      new Promise((resolve) => {
        const request = Object.assign(new XMLHttpRequest(), { responseType, onload: () => resolve(request.response) });
        request.open('GET', url);
        request.send();
      });
    $('button').onclick = async () => {
      note(await load('/text', 'text'));
      note(new Uint8Array(await load('/bytes', 'arraybuffer')));
      note(new Uint8Array(await (await load('/bytes', 'blob')).arrayBuffer()));
      note(new Uint8Array(await (await (await fetch('/bytes')).blob()).arrayBuffer()));
    };
  },
  act: (page) => click(page, 'Load'),
  expected: ['да', '0,128,255', '0,128,255', '0,128,255'],
};
