// Also served as text, which tempts a recorder to decode it.
import { click } from '../harness/gestures.mjs';

const BYTES = Buffer.from(Array.from({ length: 256 }, (_, value) => value));

export default {
  html: '<button>Load</button>',
  files: {
    '/bytes.bin': { body: BYTES, headers: { 'content-type': 'application/octet-stream' } },
    '/bytes.txt': BYTES,
    '/marked.txt': Buffer.from('\ufeffa\r\n'),
  },
  script: () => {
    const load = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());
    $('button').onclick = async () => {
      for (const url of ['/bytes.bin', '/bytes.txt']) {
        const bytes = await load(url);
        note(url, bytes.length, bytes.every((value, index) => value === index));
      }
      note(await load('/marked.txt'));
    };
  },
  act: (page) => click(page, 'Load'),
  expected: ['/bytes.bin 256 true', '/bytes.txt 256 true', '239,187,191,97,13,10'],
};
