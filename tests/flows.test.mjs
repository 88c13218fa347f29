// Flows of the DevTools Recorder become traces.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { parse } from '@puppeteer/replay';
import { jstrace, report } from './harness/commands.mjs';
import { scratchFolder } from './harness/scratch.mjs';
import { serve } from './harness/site.mjs';
import { readTrace } from './harness/traces.mjs';

const TEXT = 'a "b" `${c}` <é>';
const site = await serve({
  html: '<a href="/form.html">Order</a>',
  files: {
    '/form.html': `<label>Note <input value="old"></label> <select><option>S<option value="m">M</select> <button>Help</button>
      <p id="host"></p> <div style="height: 2000px"></div> <script src="/form.js"></script>`,
    '/form.js': () => {
      const made = [];
      $('#host').attachShadow({ mode: 'open' }).innerHTML = '<button class="deep">Gift</button>';
      $('#host').ondblclick = () => made.push('gift');
      $('input').addEventListener('keydown', ({ key, shiftKey }) => key === 'Enter' && shiftKey && made.push('chord'));
      setTimeout(() => {
        const send = Object.assign(document.createElement('b'), { textContent: 'Send it' });
        send.onclick = () => {
          if (confirm('Sure?') && $('select').value === 'm') throw new Error([...made, $('input').value].join('|'));
        };
        document.body.append(send);
      }, 300);
    },
  },
});
after(site.close);

const at = { offsetX: 5, offsetY: 5 };
const START = [
  { type: 'setViewport', width: 900, height: 600, deviceScaleFactor: 1, isMobile: false, hasTouch: false, isLandscape: false },
  { type: 'navigate', url: 'https://staging.example/', assertedEvents: [{ type: 'navigation' }] },
];
const STEPS = [
  { type: 'click', selectors: [['#gone'], ['aria/Order[role="link"]']], ...at, assertedEvents: [{ type: 'navigation' }] },
  { type: 'click', selectors: ['xpath///button[1]'], ...at },
  { type: 'change', selectors: [['aria/Note']], value: TEXT },
  ...[['Down', 'Shift'], ['Down', 'Enter'], ['Up', 'Enter'], ['Up', 'Shift']].map(([way, key]) => ({ type: `key${way}`, key })),
  { type: 'change', selectors: ['select'], value: 'm' },
  { type: 'hover', selectors: ['pierce/.deep'] },
  { type: 'doubleClick', selectors: [['#host', 'button']], ...at },
  { type: 'waitForElement', selectors: ['b'], operator: '==', count: 1 },
  { type: 'waitForExpression', expression: 'document.title' },
  { type: 'click', selectors: ['text/Send it'], ...at },
];

function flowFile(content, encoding = 'utf8') {
  const file = path.join(scratchFolder('flow'), 'flow.json');
  fs.writeFileSync(file, typeof content === 'string' ? content : `\ufeff${JSON.stringify({ title: 'Order', steps: content })}`, encoding);
  return file;
}
const record = (file, options) => jstrace(['record', site.url, '--flow', file, '--headless', '-o', `${file}.trace.json`], options);

test('a flow is played on the live app, and its trace reduces', async () => {
  parse({ title: 'It is a valid flow', steps: [...START, ...STEPS] });
  const file = flowFile([...START, ...STEPS], 'utf16le');
  await record(file);
  const { errors, environment } = readTrace(`${file}.trace.json`);
  assert.deepEqual([errors.at(-1)?.message, environment.viewport.width], [`chord|gift|${TEXT}`, 900]);
  const { descriptions } = await report(['reduce', `${file}.trace.json`, '--error', '|']);
  assert.match(descriptions.at(-1), /Click "Send it", and accept "Sure\?"/);
  assert.doesNotMatch(descriptions.join(), /Help/);
});

test('a broken flow gets exit 2 and the number of its step', async () => {
  for (const [step, cause] of [
    [{ type: 'clack' }, /step 3 is not valid: unknown variant `clack`/],
    [{ type: 'click', ...at }, /step 3 is not valid: it has no `selectors`/],
    [{ type: 'change', selectors: [7], value: '' }, /step 3 is not valid: a selector must be text/],
    [{ type: 'keyDown', key: 'Etner' }, /step 3 is not valid: "Etner" is no key/],
    [{ type: 'navigate', url: 'file:///page.html' }, /step 3 is not valid: .* not an http/],
    [{ type: 'click', selectors: ['#gone'], timeout: 200, ...at }, /step 3 of the flow could not be made in 0\.2 s: no visible element/],
  ]) {
    const file = flowFile([...START, step]);
    assert.match((await record(file, { exit: 2 })).stderr, cause);
    assert.ok(!fs.existsSync(`${file}.trace.json`));
  }
  assert.match((await record(flowFile('{"steps": ['), { exit: 2 })).stderr, /is not a flow/);
});

test('a flow given to reduce gets the hint', async () => {
  assert.match((await jstrace(['reduce', flowFile(START)], { exit: 2 })).stderr, /jstrace record --flow/);
});
