// `jstrace handlers`. A case in `handlers/` is an app with `expected`: the selector, event and name of each handler.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bundle } from './harness/bundles.mjs';
import { loadCases } from './harness/cases.mjs';
import { jstrace, report } from './harness/commands.mjs';
import { pause, recordApp } from './harness/recorded.mjs';
import { serve } from './harness/site.mjs';

/** Without those of the harness's own script. */
const ownOf = ({ handlers }) => handlers.filter(({ source }) => source.file !== 'note.js');
const linesOf = (found) => ownOf(found).map(({ selector, event, name }) => `${selector} ${event} ${name}`);

async function handlersOf(app) {
  const site = await serve(app);
  const found = await report(['handlers', site.url]).finally(site.close);
  assert.deepEqual(found.warnings, []);
  return { ...found, hits: site.hits };
}

for (const [name, app] of await loadCases('handlers'))
  test(`the handlers of a page with ${name}`, async () => assert.deepEqual(linesOf(await handlersOf(app)), app.expected));

const SHOP = `import { useState } from 'react';
import { createRoot } from 'react-dom/client';
function Shop() {
  const [name, setName] = useState('');
  const rename = (event) => { setName(event.target.value); document.title = 'rename'; };
  function pick(size) { setName(size); document.title = 'pick'; }
  return <div id="shop" onDoubleClick={() => { setName(''); document.title = 'clear'; }}>
    <input id="name" value={name} onChange={rename} />
    {['Small', 'Large'].map((size) => <button key={size} className="size" onClick={() => pick(size)}>{size}</button>)}
  </div>;
}
createRoot(document.getElementById('root')).render(<Shop />);`;
const shop = (files) => ({ html: '<div id="root"></div><script src="/bundle.js"></script>', files });

test('a minified bundle with a source map gives original names and places', async () => {
  assert.deepEqual(ownOf(await handlersOf(shop(bundle(SHOP, { sourcemap: true })))), [
    { selector: '#shop', event: 'dblclick', name: 'onDoubleClick', source: { file: 'app.jsx', line: 7, column: 40 } },
    { selector: '#name', event: 'change', name: 'rename', source: { file: 'app.jsx', line: 5, column: 19 } },
    { selector: '.size', event: 'click', name: 'pick', source: { file: 'app.jsx', line: 6, column: 3 } },
  ]);
});

test('a minified bundle without a map gives the places of the same functions', async () => {
  const files = bundle(SHOP);
  const lines = files['/bundle.js'].split('\n');
  const titleAt = ({ line, column }) => /^[^}]*title="(\w+)"/.exec(lines[line - 1].slice(column - 1))?.[1];
  const found = ownOf(await handlersOf(shop(files))).map(({ selector, source }) => `${selector} ${titleAt(source)}`);
  assert.deepEqual(found, ['#shop clear', '#name rename', '.size pick']);
});

test('fired events reach no server, and what they set off hides no handler', async () => {
  const found = await handlersOf({
    html: `<form method="post" action="/write"><button id="send">Send</button></form><a href="/away">Away</a>
      <p id="markup" onmouseover="fetch('/write', { method: 'POST' }); navigator.sendBeacon('/write'); confirm('Sure?');
        document.forms[0].submit(); location = '/away'; history.back(); open('/away')">Markup</p>
      <button id="runs">Runs</button><button id="spins">Spins</button><button id="last">Last</button>`,
    script: () => {
      const hooks = {};
      // It may be a dispatcher, so it is run.
      $('#runs').onclick = function write(event) {
        const request = new XMLHttpRequest();
        request.open('DELETE', '/write', false);
        new WebSocket(`ws://${location.host}/write`);
        hooks[event.type]?.(event);
        request.send();
      };
      $('#spins').onclick = function spin() {
        for (;;);
      };
      $('#last').onclick = function last() {};
    },
  });
  assert.deepEqual(linesOf(found), ['#runs click write', '#spins click spin', '#last click last']);
  const requests = found.hits.filter((hit) => hit !== 'connection' && !/favicon|\.map$/.test(hit));
  assert.deepEqual(requests.toSorted(), ['GET /', 'GET /app.js', 'GET /note.js']);
});

test('a trace gives the handlers that were there only for a while, and those that each step ran', async () => {
  const { site, trace } = await recordApp({
    html: '<button id="open">Open</button><a href="/next.html">Next</a>',
    files: { '/next.html': '<input id="find"><script src="/next.js"></script>', '/next.js': "$('#find').onfocus = function suggest() {};" },
    script: () => {
      const later = (act) => (event) => setTimeout(() => act(event), 20);
      function shut() {
        $('#shut').remove();
      }
      $('#open').addEventListener('click', function show() {
        document.body.insertAdjacentHTML('beforeend', '<button id="shut">Shut</button>');
        $('#shut').addEventListener('click', later(shut));
      });
    },
    async act(page) {
      await page.click('#open');
      await page.click('#shut');
      await pause();
      await page.click('a');
      await page.click('#find');
    },
  });
  const { stdout } = await jstrace(['handlers', trace]).finally(site.close);
  const lines = stdout.split('\n').filter((line) => !/note\.js|^html/.test(line));
  assert.deepEqual(
    lines.map((line) => line.replace(/ +(\w+\.js):\d+:\d+$/, ' $1').replace(/^(Step \d).*/, '$1').replace(/ +/g, ' ')),
    ['#open', ' click show app.js', '#shut', ' click shut app.js', '#find', ' focus suggest next.js']
      .concat('Step 1', ' click show app.js', 'Step 2', ' click shut app.js', 'Step 4', ' focus suggest next.js')
      .concat('Found 4 handlers.', ''),
  );
  assert.deepEqual(site.hits, []);
});

test('what is neither a page nor a trace is named', async () => {
  const site = await serve({});
  site.close();
  for (const [source, message] of [
    [site.url, /could not be opened/],
    ['missing.json', /missing\.json/],
    ['file:///index.html', /only http and https/],
  ])
    assert.match((await jstrace(['handlers', source], { exit: 2 })).stderr, message);
});
