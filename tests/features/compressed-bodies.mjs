// Chrome hands over decoded bodies, so the recorded encoding and length no longer describe them.
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { pageText } from '../harness/site.mjs';
import { click } from '../harness/gestures.mjs';

const encoded = (encoding, body) => ({ body, headers: { 'content-encoding': encoding, 'content-length': body.length } });

export default {
  files: {
    '/': encoded('gzip', gzipSync(pageText('<button>Load</button><script src="/app.js"></script>'))),
    '/app.js': encoded('br', brotliCompressSync(`$('button').onclick = async () => {
      for (const url of ['/gzip.txt', '/brotli.txt']) note(url, (await (await fetch(url)).text()).length);
    };`)),
    '/gzip.txt': encoded('gzip', gzipSync('é'.repeat(5000))),
    '/brotli.txt': encoded('br', brotliCompressSync('ü'.repeat(7000))),
  },
  act: (page) => click(page, 'Load'),
  expected: ['/gzip.txt 5000', '/brotli.txt 7000'],
};
