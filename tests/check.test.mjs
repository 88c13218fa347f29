// `jstrace check` as a command. The analysis itself is tested in `analyzer/src/tests`.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { bundle, library } from './harness/bundles.mjs';
import { jstrace, report } from './harness/commands.mjs';
import { click } from './harness/gestures.mjs';
import { folderOf } from './harness/folders.mjs';
import { pause, recordApp } from './harness/recorded.mjs';
import { expect, launchBrowser, openPage, region } from './harness/pages.mjs';
import { startService } from './harness/service.mjs';
import { serve } from './harness/site.mjs';

const PAGE = '<p id="total"></p><script src="lib/app.js"></script>';
const SCRIPT = "function unused() {}\r\nconst total = document.getElementById('total');\r\ntotal.remov();\r\n";
const ownOf = ({ warnings }) => warnings.filter(({ file }) => file !== 'note.js').map((it) => `${it.file}:${it.line} ${it.kind}`);

async function recorded(app) {
  const { site, trace } = await recordApp(app);
  site.close();
  return trace;
}

test('a folder is checked as a compiler would, and as SARIF', async () => {
  const cwd = folderOf({ 'my site/index.html': PAGE, 'my site/lib/app.js': gzipSync(SCRIPT) });
  const { stdout } = await jstrace(['check', 'my site', '--dead-code'], { exit: 1, cwd });
  assert.deepEqual(stdout.split('\n'), [
    'my site/lib/app.js:3:7: error: `total` has no property `remov`. Did you mean `remove`?',
    '    3 | total.remov();',
    '      |       ^',
    'my site/lib/app.js:1:1: nothing calls unused',
    'Not modelled, at 1 place: a call of code that is not followed. The first is my site/lib/app.js:3:7.',
    '1 definite, 0 possible. 4 of 6 sites proven safe.',
    '',
  ]);
  const sarif = JSON.parse((await jstrace(['check', 'my site', '--format', 'sarif'], { exit: 1, cwd })).stdout);
  const [{ ruleId, level, locations }] = sarif.runs[0].results;
  assert.deepEqual([ruleId, level], ['absent-property', 'error']);
  assert.deepEqual(locations[0].physicalLocation, {
    artifactLocation: { uri: 'my%20site/lib/app.js' },
    region: { startLine: 3, startColumn: 7 },
  });
});

test('an address gives the fields of --json, and exit 0 once the page is mended', async (t) => {
  const site = await serve({ html: PAGE, files: { '/lib/app.js': SCRIPT, '/mended.html': '<p>' } });
  t.after(site.close);
  const { warnings } = await report(['check', site.url], { exit: 1 });
  const message = '`total` has no property `remov`. Did you mean `remove`?';
  assert.deepEqual(warnings, [{ file: 'lib/app.js', line: 3, column: 7, kind: 'absent-property', certainty: 'definite', message }]);
  assert.deepEqual((await report(['check', `${site.url}mended.html`])).warnings, []);
  for (const [address, cause] of [['gone.html', /answered 404/], ['lib/app.js', /no HTML page/]])
    assert.match((await jstrace(['check', site.url + address], { exit: 2 })).stderr, cause);
  assert.match((await jstrace(['check', folderOf({ 'app.js': '' })], { exit: 2 })).stderr, /has no HTML page/);
});

test('a trace of a jQuery app shows bugs in branches that the visit never took', async () => {
  const script = `var basket = { lines: [{ name: 'Tea', price: { cents: 250 } }], coupon: null };
    $('#add').on('click', function addLine() {
      basket.lines.push({ name: $('#name').val(), price: { cents: 100 } });
      $('#count').text(basket.lines.length);
      if (basket.lines.length > 50) $('#count').textContent.trim();
      if (basket.lines.length > 60) $('#count').text(basket.lines[0].prise.cents);
      if (basket.coupon) $('#count').text(basket.coupon.code);
    });`;
  const trace = await recorded({
    html: '<input id="name"><button id="add">Add</button><p id="count"></p><script src="/jquery.js"></script><script src="/shop.js"></script>',
    files: { '/jquery.js': library('jquery/dist/jquery.js'), '/shop.js': script },
    act: (page) => click(page, 'Add', 'Add'),
  });
  const found = await report(['check', trace], { exit: 1 });
  assert.deepEqual(ownOf(found), ['shop.js:5 absent-property', 'shop.js:6 absent-property']);
  assert.deepEqual(found.units.late, []);
});

test('a trace has none of the warnings about states that never come', async () => {
  const html = `<button id="use">Use</button><script>let settings = null;
    setTimeout(() => (settings = { title: 'Tea' }));
    use.onclick = () => (document.title = settings.title);</script>`;
  assert.equal((await report(['check', folderOf({ 'index.html': html })], { exit: 1 })).warnings.length, 1);
  const trace = await recorded({ html, act: (page) => pause().then(() => click(page, 'Use')) });
  assert.deepEqual((await report(['check', trace])).warnings, []);
});

test('a trace of a minified React app shows such bugs in the original file', async () => {
  const source = `import { useState } from 'react';
    import { createRoot } from 'react-dom/client';
    function Basket() {
      const [lines, setLines] = useState([{ name: 'Tea', count: 1 }]);
      const add = () => {
        if (lines.length > 50) document.title = lines[0].count.trim();
        setLines([...lines, { name: 'Cake', count: 2 }]);
      };
      return <div><button onClick={add}>Add</button>
        {lines.length > 60 && <p>{lines.map((line) => line.details.name)}</p>}</div>;
    }
    createRoot(document.getElementById('root')).render(<Basket />);`;
  const trace = await recorded({
    html: '<div id="root"></div><script src="/bundle.js"></script>',
    files: bundle(source, { sourcemap: true }),
    act: (page) => click(page, 'Add', 'Add'),
  });
  assert.deepEqual(ownOf(await report(['check', trace], { exit: 1 })), ['app.jsx:6 absent-property', 'app.jsx:10 absent-property']);
});

test('each value and call of a replay lies within what is inferred, and one that does not is told', async () => {
  const audit = path.join(path.dirname(process.env.JSTRACE), 'examples/audit');
  const script = fs.readFileSync(new URL('harness/kitchen-sink.js', import.meta.url), 'utf8');
  const html = '<button id="add">Add</button><button id="undo">Undo</button><ul id="list"></ul><script src="/sink.js"></script>';
  const act = (page) => click(page, 'Add', 'Add', 'Undo', 'Add', 'Undo', 'Undo');
  const { stdout } = await promisify(execFile)(audit, [await recorded({ html, files: { '/sink.js': script }, act })]);
  assert.match(stdout, /: \d{3,} values .* \d\d+ calls, 0 ruled out/);

  // The analysis does not know that this old attribute keeps a script from running.
  const unrun = '<script language="vbscript">window.ran = true;</script><script>console.log(window.ran);</script>';
  const meddled = await recorded({ html: unrun, act: () => {} });
  await assert.rejects(promisify(execFile)(audit, [meddled]), ({ stdout }) => /ran was Undefined, and not \[true\]/.test(stdout));
});

// They must outlive the page, which complains if its service goes first.
let service, browser;
after(() => Promise.all([browser?.close(), service?.stop()]));

test("a trace's page in the web UI has the other risks near its steps", async (t) => {
  const script = `pay.onclick = () => {
    if (document.title.length > 50) document.title.trimm();
    throw new Error('declined');
  };`;
  const html = '<button id="pay">Pay</button><script src="/pay.js"></script>';
  const trace = await recorded({ html, files: { '/pay.js': script }, act: (page) => click(page, 'Pay'), error: 'declined' });
  [service, browser] = await Promise.all([startService(), launchBrowser()]);
  const { url } = await service.ended((await service.upload(trace)).id);
  const page = await openPage(t, browser, service.url);
  await page.goto(url);
  await expect(region(page, 'Other risks near these steps')).toContainText(/pay\.js:2.*Did you mean `trim`\?/);
});

test('a broken script, a missing one, another encoding, a bundle of 5 MB and deep code each give a result', async () => {
  const scripts = ['broken', 'gone', 'big', 'deep', 'app'].map((name) => `<script src="${name}.js"></script>`);
  const cwd = folderOf({
    'index.html': Buffer.from(`\ufeff<p id="чай"></p>\r\n${scripts.join('\r\n')}`, 'utf16le'),
    'broken.js': 'let = = 1;',
    'big.js': `window.big = [${`() => '${'x'.repeat(1000)}',`.repeat(5000)}];`,
    'deep.js': '['.repeat(100_000) + ']'.repeat(100_000),
    'app.js': "\ufeffdocument.getElementById('чай').remov();",
  });
  const found = await report(['check', '.'], { exit: 1, cwd });
  assert.deepEqual(ownOf(found), ['app.js:1 absent-property', 'broken.js:1 syntax-error', 'index.html:3 missing-script']);
  assert.match(found.notes.join(), /deep\.js is left out: it nests deeper/);
});
