// Places in the original source, the chain of causes, and the proof of a fix.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { BINARY } from '../demo/jstrace.ts';
import { stockLaunchOptions } from './harness/browsers.mjs';
import { bundledShop } from './harness/bundled-shop.mjs';
import { jstrace, report } from './harness/commands.mjs';
import { assertShowsBug, exportTest, runExports } from './harness/exports.mjs';
import { recordApp } from './harness/recorded.mjs';
import { assertFitsSchema } from './harness/schema.mjs';
import { ADMIN_TOKEN, startService } from './harness/service.mjs';
import { serve } from './harness/site.mjs';
import { until } from './harness/until.mjs';

const { site, folder, trace } = await recordApp(bundledShop());
after(site.close);
const small = path.join(folder, 'small.json');
const reduced = await report(['reduce', trace, '-o', small]);
const lineOf = (place) => `${place.file}:${place.line}`;
/** A line more at the top moves every place. */
const LATER_BUILD = { preface: 'console.debug(Date.name);\n' };

async function recordAndStop(app) {
  const recording = await recordApp(app);
  recording.site.close();
  return recording.trace;
}

test('the report names the throwing line and the cause in the original source', () => {
  assertFitsSchema(small);
  assert.match(reduced.symptom, /\(total\.js:9:\d+\)$/);
  assert.equal(lineOf(reduced.thrownAt), 'src/total.js:9');
  const [drop, pay] = reduced.causes;
  assert.match(drop.reason, /^It set coupon to null \(src\/cart\.js:4\); step 2 read that( \(src\/total\.js:\d\))? and threw\.$/);
  assert.deepEqual([lineOf(drop.writtenAt), drop.readBy], ['src/cart.js:4', 2]);
  assert.equal(pay.reason, 'It threw the error (src/total.js:9).');
  const named = ({ handlers }) => handlers.map(({ event, name, source }) => `${event} ${name} ${lineOf(source)}`);
  assert.deepEqual([drop, pay].map(named), [['click dropCoupon src/cart.js:3'], ['click showTotal src/total.js:3']]);
  assert.deepEqual(reduced.warnings, []);
});

test('a reason says what was done to a set and to a map', async () => {
  const script = () => {
    const [wrapped, lines] = [new Set(), new Map([['tea', { price: 3 }]])];
    $('#wrap').onclick = () => wrapped.add('tea');
    $('#remove').onclick = () => lines.delete('tea');
    $('#pay').onclick = () => [...wrapped].map((id) => lines.get(id).price);
  };
  const ids = ['wrap', 'remove', 'pay'];
  const act = async (page) => { for (const id of ids) await page.click(`#${id}`); };
  const html = ids.map((id) => `<button id="${id}">${id}</button>`).join('');
  const { causes } = await report(['reduce', await recordAndStop({ html, script, act, error: "Cannot read properties of undefined (reading 'price')" })]);
  assert.deepEqual(causes.map(({ reason }) => reason.split(' (')[0]), ['It added "tea" to a set', 'It removed an entry', 'It threw the error']);
});

test('a key is told as it is, whatever it looks like', async () => {
  const script = () => {
    const [phones, handles] = [new Map(), {}];
    $('#call').onclick = () => phones.set('+44', { code: 44 });
    $('#mention').onclick = () => (handles['@ada'] = true);
    $('#send').onclick = () => handles['@ada'] && phones.has('+44') && phones.get('+44').name.trim();
  };
  const ids = ['call', 'mention', 'send'];
  const act = async (page) => { for (const id of ids) await page.click(`#${id}`); };
  const html = ids.map((id) => `<button id="${id}">${id}</button>`).join('');
  const { causes } = await report(['reduce', await recordAndStop({ html, script, act, error: "Cannot read properties of undefined (reading 'trim')" })]);
  assert.deepEqual(causes.map(({ reason }) => reason.split(' (')[0]), ['It set "+44"', 'It set "@ada" to true', 'It threw the error']);
});

test('without the graph, a reason is what happened when the step was left out', async () => {
  const { stdout } = await jstrace(['reduce', small, '--strategy', 'search']);
  assert.match(stdout, /Drop coupon" button\n +Without it, the other steps can be made, but the symptom does not show\.\n/);
  assert.match(stdout, /Thrown at src\/total\.js:9:\d+\n +> document\.title = cart\.price/);
});

test('--reaches takes a line of an original file, and its export follows that line into later builds', async (context) => {
  const reached = path.join(folder, 'reached.json');
  const { steps, slice } = await report(['reduce', trace, '--reaches', 'total.js:7', '-o', reached]);
  assert.equal(steps.after, 2, JSON.stringify(slice));
  assert.match((await jstrace(['replay', trace, '--reaches', 'total.js:2'], { exit: 2 })).stderr, /no code was made of total\.js:2/);

  const [source, sources] = [await exportTest(reached), new Map()];
  for (const [name, release] of Object.entries({ buggy: LATER_BUILD, fixed: { isFixed: true } })) {
    const build = await serve(bundledShop(release));
    context.after(build.close);
    sources.set(name, source.replace(site.url, build.url));
  }
  const results = await runExports(sources);
  assertShowsBug(results.get('buggy'));
  assert.doesNotMatch(results.get('buggy').failure, /must serve a source map/);
  assert.equal(results.get('fixed').status, 'passed', results.get('fixed').failure);
});

test('a broken map gives a warning and the generated place', async () => {
  const { symptom, warnings } = await report(['replay', await recordAndStop(bundledShop({ map: '{"version":3,"mappings":"AA' }))]);
  assert.match(symptom, /\(main\.js:1:\d+\)$/);
  assert.match(warnings.join(), /main\.js are those of the generated code: its source map is broken/);
});

test('a map that is not published comes from a folder, or from an upload, and is not given out', async (context) => {
  const app = bundledShop({ map: null });
  const unmapped = await recordAndStop(app);
  assert.match((await report(['replay', unmapped])).warnings.join(), /is not in the trace\. Supply it with --source-maps/);
  assert.match((await report(['replay', unmapped, '--source-maps', path.dirname(app.dist)])).symptom, /\(total\.js:9:/);

  const service = await startService();
  context.after(() => service.stop());
  await service.api(`source-maps?app=${service.url}&path=a.js.map`, { method: 'PUT', body: '<html>', status: 422 });
  const flags = ['--server', service.url, '--token', ADMIN_TOKEN, '--source-maps', app.dist, '--wait'];
  const id = (await jstrace(['upload', unmapped, ...flags])).stdout.trim().split('/').at(-1);
  assert.match((await service.api(`traces/${id}`)).symptom, /\(total\.js:9:/);
  const { thrownAt } = await service.api(`traces/${id}/details`);
  assert.match(thrownAt.lines[thrownAt.line - thrownAt.firstLine], /coupon\.rate/);
  for (const file of ['original', 'reduced']) assert.doesNotMatch(String(await service.download(`traces/${id}/${file}`)), /showTotal/);
});

test('--against says whether the symptom is still there, gone, or out of reach, and asks the build for no data', async (context) => {
  for (const [release, verdict, exit] of [
    [LATER_BUILD, 'still_there', 0],
    [{ isFixed: true, role: 'menuitem' }, 'gone', 1],
    [{ hasDropButton: false }, 'step_cannot_be_made', 1],
  ]) {
    const build = await serve(bundledShop(release));
    context.after(build.close);
    assert.equal((await report(['replay', small, '--against', build.url], { exit })).verdict, verdict);
    assert.deepEqual(build.hits.filter((hit) => /main|price/.test(hit)), ['GET /dist/main.js']);
    if (verdict !== 'gone') continue;
    assert.match((await jstrace(['replay', small, '--against', `${build.url}none`], { exit: 2 })).stderr, /answered 404/);
    build.close();
    assert.match((await jstrace(['replay', small, '--against', build.url], { exit: 2 })).stderr, /could not be had/);
  }
});

test('--pause makes a step for each Enter', async (context) => {
  const chrome = path.join(folder, 'chrome-with-no-display');
  fs.writeFileSync(chrome, `#!/bin/sh\nexec "${stockLaunchOptions().executablePath}" --headless "$@"\n`, { mode: 0o755 });
  const replay = spawn(BINARY, ['replay', small, '--headed', '--pause', '--chrome', chrome]);
  context.after(() => replay.kill('SIGKILL'));
  let said = '';
  for (const stream of [replay.stdout, replay.stderr]) stream.on('data', (text) => (said += text));
  for (const prompt of ['step 1: Click the "Drop coupon" button\n', 'step 2: Click the "Pay" button\n', 'close the window.\n']) {
    await until(() => said.endsWith(prompt), () => `${prompt} in ${said}`, 60_000);
    replay.stdin.write('\n');
  }
  assert.deepEqual(await once(replay, 'close'), [0, null]);
  assert.match(said, /Reproduced: 2 of 2/);
});
