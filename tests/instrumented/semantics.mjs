// Run after a click, when the hooks are at work.
/* oxlint-disable no-eval, no-unused-expressions, no-unassigned-vars, unicorn/no-unnecessary-await -- these are what the page tries */
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Run</button><script type="module">note("module", typeof this, await Promise.resolve(import.meta.url === location.href));</script>',
  script: () => {
    const attempt = (action) => {
      try {
        return action();
      } catch (error) {
        return error.message;
      }
    };
    $('button').onclick = async function () {
      note('this', this.localName, (function () { return this === window; })(), (function () { 'use strict'; return typeof this; })());
      note(attempt(() => { 'use strict'; Object.freeze({ size: 1 }).size = 2; }));
      note(attempt(() => { early.size; let early; }));
      note(attempt(() => $('nothing').click()));
      note(attempt(() => $('button').fly()));
      note(attempt(() => $('button').appendChild({ nodeType: 1 })));
      note('await', (await 0) ? await 'taken' : await 'other');
      note('yield', ...(function* () { (yield 'first') || (yield 'second'); })());

      const seen = [];
      const watched = new Proxy({ get size() { return seen.push('getter'); } }, new Proxy({}, {
        get: (_, trap) => (...args) => (seen.push(trap), Reflect[trap](...args)),
      }));
      watched.size;
      watched.other = 1;
      note(...seen);

      let local = 1;
      eval('local += 1');
      note('eval', local, window.eval('typeof local'));
      note(`${(a) => a.b}`, /native code/.test(document.body.append));
    };
  },
  act: (page) => click(page, 'Run'),
  expected: [
    'module undefined true',
    'this button true undefined',
    "Cannot assign to read only property 'size' of object '#<Object>'",
    "Cannot access 'early' before initialization",
    "Cannot read properties of null (reading 'click')",
    '$(...).fly is not a function',
    "Failed to execute 'appendChild' on 'Node': parameter 1 is not of type 'Node'.",
    'await other',
    'yield first second',
    'get getter set getOwnPropertyDescriptor defineProperty',
    'eval 2 undefined',
    '(a) => a.b true',
  ],
};
