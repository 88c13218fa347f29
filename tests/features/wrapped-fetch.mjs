// As monitoring libraries do. The wrappers must see the app's calls once each, and none of the recorder's.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<script src="/monitor.js"></script><button>Load</button>',
  files: {
    '/monitor.js': () => {
      const { fetch } = window;
      const { open } = XMLHttpRequest.prototype;
      window.fetch = function (url, options) {
        note('saw fetch', url);
        return fetch.call(this, url, { ...options, headers: { 'x-monitor': 'on' } });
      };
      XMLHttpRequest.prototype.open = function (...args) {
        note('saw xhr', args[1]);
        return open.apply(this, args);
      };
    },
  },
  backend: () => ({ 'GET /status': ({ headers }) => headers['x-monitor'] ?? 'off' }),
  script: () => {
    $('button').onclick = async () => {
      note(await (await fetch('/status')).json());
      const request = new XMLHttpRequest();
      request.onload = () => note(JSON.parse(request.responseText));
      request.open('GET', '/status');
      request.send();
    };
  },
  act: (page) => click(page, 'Load'),
  expected: ['saw fetch /status', 'on', 'saw xhr /status', 'off'],
};
