// A script that the page makes runs once and when it did, and the page finds its own text and address in it afterwards.
import { createHash } from 'node:crypto';
import { click } from '../harness/gestures.mjs';

const LATE = 'note("checked", [1].length);';

export default {
  html: `<button data-digest="sha256-${createHash('sha256').update(LATE).digest('base64')}">Run</button>
    <script id="served">window.runs = (window.runs ?? 0) + 1;</script>`,
  files: { '/late.js': LATE },
  script: () => {
    const make = (properties) => Object.assign(document.createElement('script'), properties);
    const loaded = (script) => new Promise((resolve) => ((script.onload = script.onerror = resolve), document.body.append(script)));
    $('button').onclick = async ({ target }) => {
      const inline = make({ text: '"use strict"; note("strict", (function () { return !this })());' });
      document.body.append(inline);
      document.head.append(inline);
      note(inline.text.length);
      document.body.append(make({ text: $('#served').text }), make({ type: 'text/template', text: 'not code' }));
      note('runs', runs);

      const source = 'note("blob", [1].length);';
      const src = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
      const external = make({ src });
      await loaded(external);
      note(external.src === src, (await (await fetch(src)).text()) === source);
      const address = 'data:text/javascript,export default [].concat(1)';
      note('one module', (await import(address)) === (await import(address)));

      for (const digest of [target.dataset.digest, `sha256-${'A'.repeat(43)}=`]) {
        const checked = make({ src: '/late.js' });
        checked.setAttribute('integrity', digest);
        note((await loaded(checked)).type);
      }
      const srcdoc = '<script>parent.note("framed", [1].length)</script>';
      document.body.append(Object.assign(document.createElement('iframe'), { srcdoc }));
    };
  },
  act: (page) => click(page, 'Run'),
  expected: ['strict true', '63', 'runs 2', 'blob 1', 'true true', 'one module true', 'checked 1', 'load', 'error', 'framed 1'],
};
