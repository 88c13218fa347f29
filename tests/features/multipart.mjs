// The browser picks a new boundary for every body, outside the reach of a recorded `Math.random`.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Upload</button>',
  backend: () => ({
    async 'POST /upload'({ body, headers }) {
      const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
      return `${form.get('title')} ${form.get('scan').size}`;
    },
  }),
  script: () => {
    $('button').onclick = async () => {
      for (const title of ['front', 'back']) {
        const body = new FormData();
        body.set('title', title);
        body.set('scan', new Blob([new Uint8Array([0, 255]), title]), 'scan.bin');
        note(await (await fetch('/upload', { method: 'POST', body })).json());
      }
    };
  },
  act: (page) => click(page, 'Upload'),
  expected: ['front 7', 'back 6'],
};
