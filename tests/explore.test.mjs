// `jstrace explore`. No test waits on the budget: a search ends at its depth, or is stopped once it has come far enough.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { describeOutcome, start } from '../demo/jstrace.ts';
import { jstrace, report } from './harness/commands.mjs';
import { EIGHT_CLICKS } from './harness/eight-clicks.mjs';
import { assertShowsBug, runExports } from './harness/exports.mjs';
import { scratchFolder } from './harness/scratch.mjs';
import { serve } from './harness/site.mjs';
import { until } from './harness/until.mjs';

const AMPLE = ['--budget', '3600'];
const HANG_MS = 600_000;
const buttons = (...ids) => ids.map((id) => `<button id="${id}">${id}</button>`).join(' ');
const page = (body) => ({ body: `<!doctype html><meta charset="utf-8">${body}` });
const appOf = (html, script, more = {}) => ({
  ...more,
  script,
  files: { '/': page(`${html}<script src="/app.js"></script>`), ...more.files },
});

async function served(context, app) {
  const site = await serve(app);
  context.after(site.close);
  return site;
}

async function explored(site, flags, options) {
  const folder = scratchFolder('explored');
  const found = await report(['explore', site.url, '-o', folder, ...flags], options);
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
  return { ...found, log: read('sequences.txt'), lcov: read('lcov.info') };
}

const toDepth = (site, depth, flags = [], options = {}) =>
  explored(site, [...AMPLE, '--depth', String(depth), ...flags], options);

/** Presses Ctrl-C once `isDone` holds for what it has printed. */
async function exploredUntil(context, site, isDone, exit) {
  const args = ['explore', site.url, '-o', scratchFolder('explored'), ...AMPLE, '--json'];
  const { child, outcome, finished } = start(args, { limitMs: HANG_MS });
  context.after(() => child.kill('SIGKILL'));
  await until(() => isDone(outcome.stderr) || child.exitCode !== null, () => `an end to:\n${outcome.stderr}`, HANG_MS);
  child.kill('SIGINT');
  await finished;
  assert.equal(outcome.code, exit, describeOutcome(outcome));
  assert.match(outcome.stderr, /warning: This acts on the live app/);
  return JSON.parse(outcome.stdout);
}

const RUNNING_EXAMPLE = appOf(buttons('install', 'count', 'noise', 'log'), () => {
  let count = 0;
  document.getElementById('install').addEventListener('click', () => {
    document.getElementById('noise').onclick = () => {
      if (count < 2) console.log('low');
      else console.log('high');
    };
  });
  document.getElementById('count').addEventListener('click', () => (count += 1));
  document.getElementById('log').addEventListener('click', () => console.log('clicked'));
});

test("the paper's 49 sequences of up to three events are pruned to 16", async (context) => {
  const site = await served(context, RUNNING_EXAMPLE);
  const [whole, pruned] = [await toDepth(site, 3, ['--no-prune']), await toDepth(site, 3)];
  assert.deepEqual([whole.sequences, whole.pruned, whole.complete], [49, 0, true]);
  assert.deepEqual([pruned.sequences, pruned.complete], [16, true]);
  assert.ok(pruned.pruned > 0);
  assert.deepEqual(pruned.statements, whole.statements);
  assert.equal(pruned.statements.total - pruned.statements.covered, 1, 'the last branch needs four events');
  assert.match(pruned.lcov, /^SF:app\.js\n(DA:\d+,[1-9]\d*\n)+DA:6,0\n(DA:\d+,[1-9]\d*\n)+LF:8\nLH:7\nend_of_record$/m);
});

test('a seed gives one order of sequences', async (context) => {
  const site = await served(context, RUNNING_EXAMPLE);
  const logOf = async (seed) => (await toDepth(site, 3, ['--seed', seed])).log;
  const first = await logOf('1');
  assert.equal(await logOf('1'), first);
  assert.notEqual(await logOf('2'), first);
});

test('a bug of eight clicks is found, reduced to them, and handed over as a failing test', async (context) => {
  const site = await served(context, EIGHT_CLICKS);
  const [error, ...others] = (await exploredUntil(context, site, (printed) => /1 error/.test(printed), 1)).errors;
  assert.deepEqual([error.message, error.steps, others], ['Error: Fired at five', 8, []]);
  const results = await runExports(new Map([['found', fs.readFileSync(error.test, 'utf8')]]));
  assertShowsBug(results.get('found'), 'Fired at five');
  site.close();
  assert.equal((await report(['replay', error.trace])).reproduced, true);
});

test('a typed value is followed by the move that reads it', async (context) => {
  const html = `${buttons('open', 'theme', 'help')}<p id="editor" hidden><input id="title"> ${buttons('save', 'cancel')}</p>`;
  const app = appOf(html, () => {
    const byId = (id) => document.getElementById(id);
    byId('open').onclick = () => ([byId('editor').hidden, byId('title').value] = [false, '']);
    byId('theme').onclick = () => document.body.classList.toggle('dark');
    byId('help').onclick = () => console.log('Open the editor');
    byId('cancel').onclick = () => (byId('editor').hidden = true);
    byId('save').onclick = () => ([byId('editor').hidden, document.title] = [true, byId('title').value.match(/\S|^$/)[0]]);
  });
  const { errors, sequences } = await exploredUntil(context, await served(context, app), (printed) => /1 error/.test(printed), 1);
  assert.match(errors[0].descriptions.join('\n'), /"open"[^]*" "[^]*"save"/);
  assert.ok(sequences < 200, `it took ${sequences} sequences`);
});

test("what a server sends to the page of an ended run is no error of the app's", async (context) => {
  const socket = (socket) => {
    const pushing = setInterval(() => socket.send('news'), 2);
    socket.on('close', () => clearInterval(pushing));
  };
  const script = () => {
    new WebSocket(`ws://${location.host}`).onmessage = ({ data }) => (document.getElementById('news').title = data);
    document.getElementById('news').onclick = document.getElementById('more').onclick = () => console.log('read');
  };
  const site = await served(context, appOf(buttons('news', 'more'), script, { backend: () => ({ socket }) }));
  assert.deepEqual((await toDepth(site, 1)).warnings, []);
});

test('a live server gets no key twice that should be unique', async (context) => {
  const script = () => {
    let sent = '';
    for (const button of document.querySelectorAll('button')) {
      button.onclick = () => fetch(`/order?${new URLSearchParams({ after: (sent += button.id), uuid: crypto.randomUUID(), drawn: Math.random() })}`);
    }
  };
  const orders = [];
  const backend = () => ({ 'GET /order': ({ url }) => (orders.push(Object.fromEntries(new URL(url, 'http://app').searchParams)), {}) });
  await toDepth(await served(context, appOf(buttons('a', 'b'), script, { backend })), 2, ['--no-prune']);
  const distinct = (field) => new Set(orders.map((order) => order[field])).size;
  assert.deepEqual([distinct('uuid'), distinct('after'), distinct('drawn')], [orders.length, 6, 6]);
  assert.ok(orders.length > 6, 'some sequence should have been run again');
});

test("a constant of the script is typed, and the server's answer and a timer are waited for", async (context) => {
  const script = () => {
    document.getElementById('order').onsubmit = async (event) => {
      event.preventDefault();
      if (document.getElementById('code').value !== 'GIFT-24') return;
      const { gift } = await (await fetch('/gift')).json();
      setTimeout(() => gift.wrap(), 400);
    };
  };
  const backend = () => ({ 'GET /gift': () => ({ gift: null }) });
  const site = await served(context, appOf('<form id="order"><input id="code"></form>', script, { backend }));
  const { errors } = await toDepth(site, 1, [], { exit: 1 });
  assert.deepEqual(errors.map(({ message }) => message), ["TypeError: Cannot read properties of null (reading 'wrap')"]);
  assert.match(errors[0].descriptions.join('\n'), /GIFT-24/);
});

test('each kind of move can be recorded', async (context) => {
  const html = `<style>.menu ul { display: none } .menu:hover ul { display: block }</style>
    <div id="card" draggable="true">Card</div><div id="bin">Bin</div>
    <select id="size"><option>S<option>L</select> ${buttons('ask')}
    <div class="menu">Menu<ul><li id="item">Item</li></ul></div>`;
  const script = () => {
    const byId = (id) => document.getElementById(id);
    byId('bin').ondragover = (event) => event.preventDefault();
    byId('bin').ondrop = () => { throw new Error('dropped'); };
    byId('size').onchange = () => { throw new Error('chosen'); };
    byId('ask').onclick = () => { if (prompt('Name?') === null) throw new Error('cancelled'); };
    byId('item').onclick = () => { throw new Error('hovered'); };
  };
  const { errors, warnings } = await toDepth(await served(context, appOf(html, script)), 2, [], { exit: 1 });
  const found = Object.fromEntries(errors.map(({ message, steps }) => [message.replace('Error: ', ''), steps]));
  assert.deepEqual(found, { dropped: 1, chosen: 1, cancelled: 1, hovered: 2 }, warnings.join('\n'));
});

test('a chord is pressed, and can be recorded', async (context) => {
  const script = () => {
    onkeydown = ({ ctrlKey, key }) => { if (ctrlKey && key === 'z') throw new Error('undone'); };
  };
  const { errors } = await toDepth(await served(context, appOf('', script)), 1, [], { exit: 1 });
  assert.deepEqual(errors.map(({ descriptions }) => descriptions), [['Press Control+z']]);
});

test('an element with a random id is the same one when it is made again', async (context) => {
  const script = () => {
    const letter = () => 'qxzjvkw'[Math.floor(Math.random() * 7)];
    const draw = () => {
      const id = Array.from({ length: 8 }, letter).join('');
      document.querySelector('main').innerHTML = `<button id="${id}">Next</button>`;
      document.getElementById(id).onclick = draw;
    };
    draw();
  };
  const { log } = await toDepth(await served(context, appOf('<main></main>', script)), 3, ['--no-prune']);
  assert.equal(log.trim(), Array(3).fill('click body > main > button "Next"').join('; '));
});

test('a hang, dialogs, a download and other origins do not stop it, and --avoid holds', async (context) => {
  const html = `${buttons('hang', 'dialogs', 'download', 'leave', 'popup', 'fine')}
    <form class="danger" action="/wipe"><input id="name">${buttons('wipe')}</form>
    <form action="/pay"><input id="sum" type="range"><button class="danger">Pay</button></form>
    <a id="away" href="{{second origin}}/away">Away</a>`;
  const script = () => {
    const byId = (id) => document.getElementById(id);
    byId('hang').onclick = () => { for (;;); };
    byId('dialogs').onclick = () => [alert('a'), confirm('b'), prompt('c')];
    byId('download').onclick = () => (location.href = '/report.bin');
    byId('leave').onclick = () => (location.href = byId('away').href);
    byId('popup').onclick = () => open(byId('away').href);
    byId('fine').onclick = () => fetch('/fine');
    onbeforeunload = (event) => event.preventDefault();
  };
  const files = { '/report.bin': { body: 'x', headers: { 'content-disposition': 'attachment' } } };
  const site = await served(context, appOf(html, script, { files, twoOrigins: true }));
  const { complete, warnings, log } = await toDepth(site, 1, ['--avoid', '.danger', '--timeout', '10']);
  assert.equal(complete, true);
  assert.match(warnings.join('\n'), /stopped responding at "click button#hang"/);
  assert.match(warnings.join('\n'), /kept from going to http:\/\/127\.0\.0\.1/);
  for (const id of ['dialogs', 'dialogs and cancel', 'download', 'leave', 'popup', 'fine']) assert.match(log, new RegExp(`#${id}$`, 'm'));
  assert.deepEqual(site.hits.filter((hit) => /away|wipe|pay/.test(hit)), []);
  assert.ok(site.hits.includes('GET /fine'));
});

test('where the scripts cannot be analysed, it says that it uses what the slicer observed', async (context) => {
  const source = `let count = 0;
    document.getElementById('add').onclick = () => count++;
    document.getElementById('show').onclick = () => (document.title = count);`;
  const script = async () => new Function(await (await fetch('/code.txt')).text())();
  const site = await served(context, appOf(buttons('add', 'show'), script, { files: { '/code.txt': source } }));
  const hasObserved = () => site.hits.filter((hit) => hit === 'GET /code.txt').length > 13;
  const { pruned, warnings } = await exploredUntil(context, site, hasObserved, 0);
  assert.equal(pruned, 0);
  assert.match(warnings.join('\n'), /the [1-9]\d* dependences that the slicer observed/);
});

test('the budget ends a search that has no end', async (context) => {
  const { complete, errors } = await explored(await served(context, RUNNING_EXAMPLE), ['--budget', '2']);
  assert.deepEqual([complete, errors], [false, []]);
});

test('bad input gets exit 2 and its cause', async (context) => {
  const backend = () => ({ 'GET /moved': (_, response) => void response.writeHead(302, { location: other.url }).end() });
  const [site, other] = [await served(context, { ...RUNNING_EXAMPLE, backend }), await served(context, RUNNING_EXAMPLE)];
  const folder = scratchFolder('explored');
  const refusal = async (url, ...flags) => (await jstrace(['explore', url, '-o', folder, ...flags], { exit: 2 })).stderr;
  assert.match(await refusal(site.url, '--avoid', 'a[['), /--avoid a\[\[: this is no CSS selector/);
  assert.match(await refusal(`${site.url}missing`), /404|could not be opened/);
  assert.match(await refusal(`${site.url}moved`), /explore stays on one origin/);
  site.close();
  assert.match(await refusal(site.url), /could not be opened/);
});
