// `jstrace deps` as a command. The analysis itself is tested in `analyzer/src/tests/dependences.rs`.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { library } from './harness/bundles.mjs';
import { jstrace, report } from './harness/commands.mjs';
import { folderOf } from './harness/folders.mjs';
import { click } from './harness/gestures.mjs';
import { recordApp } from './harness/recorded.mjs';
import { serve } from './harness/site.mjs';

const BUTTONS = '<button id="a">A</button><button id="b">B</button><button id="c">C</button>';
const SCRIPT = 'let n = 0;\na.onclick = () => (n = 1);\nb.onclick = () => (n = 2);\nc.onclick = () => n > 1 && alert();';
const PAGE = `${BUTTONS}<script src="app.js"></script>`;
const clickOn = (selector) => ({ selector, event: 'click' });

test('an address gives the fields of --json, and one that cannot be read exit 2', async (t) => {
  const site = await serve({ html: PAGE, files: { '/app.js': SCRIPT } });
  t.after(site.close);
  const reasonAt = (line) => `It tests \`n\` (app.js:4:19), which the other changes (app.js:${line}:20)`;
  assert.deepEqual(await report(['deps', site.url]), {
    dependencies: [
      { ...clickOn('#c'), on: clickOn('#a'), kind: 'control', reason: reasonAt(2) },
      { ...clickOn('#c'), on: clickOn('#b'), kind: 'control', reason: reasonAt(3) },
    ],
    conflicts: [[clickOn('#a'), clickOn('#b')]],
    notes: [],
  });
  assert.match((await jstrace(['deps', `${site.url}gone.html`], { exit: 2 })).stderr, /answered 404/);
});

test("a folder is listed and drawn, and the page's text stays text", async () => {
  const script = `let n = 0;\naddEventListener('<b>"&\\u001b', () => n++);`;
  const cwd = folderOf({ 'site/index.html': '<script src="app.js"></script>', 'site/app.js': script });
  const printed = async (...flags) => (await jstrace(['deps', 'site', ...flags], { cwd })).stdout;
  assert.deepEqual((await printed()).split('\n'), [
    String.raw`html <b>"&\u{1b} depends on`,
    String.raw`  html <b>"&\u{1b}  data: It reads ${'`n`'} (site/app.js:2:39), which the other changes (site/app.js:2:39)`,
    '1 dependence among 1 event, 0 assumed.',
    '',
  ]);
  const dot = await printed('--format', 'dot');
  assert.ok(dot.includes(String.raw`0 [label="html <b>\"&amp;\\u{1b}"];`) && dot.includes('0 -> 0 [label="data"'), dot);
  const svg = await printed('--format', 'svg');
  assert.ok(svg.includes(String.raw`>html &lt;b&gt;&quot;&amp;\u{1b}</text>`) && !svg.includes('<b>'), svg);
});

test('the handlers behind jQuery are found, at an address and in a folder', async (t) => {
  const html = `${BUTTONS}<script src="jquery.js"></script><script src="app.js"></script>`;
  const app = `var n = 0;
    $('#a').on('click', function () { n = 1; });
    $('#b').on('click', function () { console.log(n); });
    $('#c').on('click', function () { $('#a').hide(); });`;
  const jquery = library('jquery/dist/jquery.js');
  const site = await serve({ html, files: { '/jquery.js': jquery, '/app.js': app } });
  t.after(site.close);
  for (const given of [site.url, folderOf({ 'index.html': html, 'jquery.js': jquery, 'app.js': app })]) {
    const { dependencies, notes } = await report(['deps', given]);
    const ofB = dependencies.filter(({ selector }) => selector === '#b').map(({ on, kind }) => `${on.selector} ${kind}`);
    assert.deepEqual(ofB, ['#a data', '#c assumed', '* assumed']);
    assert.deepEqual(notes, ['Much of the code is not followed, so little is ruled out.']);
  }
});

test('what the slicer observes is among the dependences, and what is not is told', async () => {
  const observed = async (script) => {
    const act = (page) => click(page, 'A', 'C', 'B', 'C');
    const { site, trace } = await recordApp({ html: BUTTONS + script, act });
    site.close();
    return promisify(execFile)(path.join(path.dirname(process.env.JSTRACE), 'examples/observed'), [trace]);
  };
  const script = 'let n = 0; a.onclick = () => (n = 1); b.onclick = () => (n = 2); c.onclick = () => console.log(n + 1);';
  assert.match((await observed(`<script>${script}</script>`)).stdout, / 2 derived, (\d+ [a-z ]+, )*0 missing/);
  // The analysis does not know that a browser runs a script of this old type.
  await assert.rejects(observed(`<script type="text/jscript">${script}</script>`), ({ stdout }) => /"C" button, on .*"B" button: n/.test(stdout));
});
