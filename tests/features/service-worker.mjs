import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button>Ask</button>',
  files: {
    '/words.txt': 'kept for later',
    '/worker.js': () => {
      addEventListener('install', (event) => event.waitUntil(caches.open('v1').then((cache) => cache.add('/words.txt'))));
      addEventListener('message', async ({ source }) => source.postMessage(await (await caches.match('/words.txt')).text()));
    },
  },
  script: () => {
    const { serviceWorker } = navigator;
    serviceWorker.register('/worker.js');
    serviceWorker.ready.then(({ active }) => {
      note('ready');
      $('button').onclick = () => active.postMessage('what is kept?');
    });
    serviceWorker.onmessage = ({ data }) => note(data);
  },
  async act(page) {
    await noted(page, 1);
    await click(page, 'Ask');
  },
  expected: ['ready', 'kept for later'],
};
