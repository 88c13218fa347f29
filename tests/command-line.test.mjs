// What the commands print, write and refuse.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { fullChromium } from './harness/browsers.mjs';
import { checkoutApp, ERROR } from './harness/checkout-app.mjs';
import { jstrace, report } from './harness/commands.mjs';
import { recordApp } from './harness/recorded.mjs';
import { schemaErrors } from './harness/schema.mjs';
import { scratchFolder } from './harness/scratch.mjs';
import { readTrace } from './harness/traces.mjs';

let site, recorded;
before(async () => ({ site, trace: recorded } = await recordApp(checkoutApp)));
after(() => site?.close());

/** A copy in a folder of its own, so that a test sees only what its command wrote. */
function copyOfTrace() {
  const folder = scratchFolder();
  const trace = path.join(folder, 'trace.json');
  fs.copyFileSync(recorded, trace);
  return { folder, trace };
}

test('a recorded trace fits the schema, and a damaged one does not', () => {
  const trace = readTrace(recorded);
  assert.deepEqual([trace.version, trace.url, trace.steps.length], [1, site.url, 4]);
  assert.deepEqual(schemaErrors(trace), []);
  assert.notDeepEqual(schemaErrors({ ...trace, steps: [7] }), []);
});

test('replay reports the symptom and where it was thrown', async () => {
  const { reproduced, symptom, steps, errors, divergence, warnings } = await report(['replay', recorded]);
  assert.deepEqual({ reproduced, steps, divergence, warnings }, { reproduced: true, steps: { total: 4, ran: 4 }, divergence: null, warnings: [] });
  assert.ok(symptom.includes(ERROR), symptom);
  assert.deepEqual(errors.map(({ name, message }) => [name, message]), [['TypeError', ERROR]]);
  assert.match(JSON.stringify(errors[0].place), /app\.js/);
});

test('reduce prints numbered steps, writes beside the input and leaves the input alone', async () => {
  const { folder, trace } = copyOfTrace();
  const { stdout } = await jstrace(['reduce', trace], { cwd: scratchFolder() });
  assert.match(stdout, /^\s*1\. Click the "Coupon" button\n.*Handler of click.*\n.*It set coupon to true.*\n.*coupon ?= ?true.*\n\s*2\. Click the "Pay" button$/m);
  assert.deepEqual(fs.readdirSync(folder).sort(), ['trace.json', 'trace.reduced.json']);
  assert.equal(readTrace(path.join(folder, 'trace.reduced.json')).steps.length, 2);
  assert.deepEqual(fs.readFileSync(trace), fs.readFileSync(recorded));
});

test('reduce --json accounts for the reduction', async () => {
  const { folder, trace } = copyOfTrace();
  const { steps, events, replays, stages, output, symptom, interrupted } = await report(['reduce', trace]);
  assert.deepEqual({ steps, output, interrupted }, { steps: { before: 4, after: 2 }, output: path.join(folder, 'trace.reduced.json'), interrupted: false });
  assert.ok(events.after < events.before, JSON.stringify(events));
  assert.ok(replays >= 2, 'at least the full replay and the verification');
  assert.ok(symptom.includes(ERROR), symptom);
  assert.deepEqual(Object.keys(stages.at(-1)).sort(), ['events', 'name', 'seconds', 'steps']);
  assert.equal(stages.at(-1).steps, 2);
});

for (const command of [['reduce'], ['export', '--format', 'playwright']]) {
  test(`${command[0]} refuses to write over its input, under any name`, async () => {
    const { folder, trace } = copyOfTrace();
    fs.symlinkSync(trace, path.join(folder, 'link.json'));
    for (const output of [trace, './trace.json', 'link.json']) {
      const { stderr } = await jstrace([...command, trace, '-o', output], { cwd: folder, exit: 2 });
      assert.match(stderr, /(trace|link)\.json/);
      assert.deepEqual(fs.readFileSync(trace), fs.readFileSync(recorded));
    }
  });
}

for (const command of ['replay', 'reduce']) {
  test(`${command} exits with 1 on a symptom that does not show, and says what did`, async () => {
    const { folder, trace } = copyOfTrace();
    const { stdout, stderr } = await jstrace([command, trace, '--error', 'Out of paper'], { exit: 1 });
    assert.ok((stdout + stderr).includes(ERROR), stdout + stderr);
    assert.equal((await report([command, trace, '--when', 'document.title === "Other"'], { exit: 1 })).reproduced, false);
    assert.deepEqual(fs.readdirSync(folder), ['trace.json']);
  });
}

test('a missing Chrome is named, with how to get one', async () => {
  const missing = path.join(scratchFolder(), 'no-browser');
  const outcomes = [
    await jstrace(['replay', recorded, '--chrome', missing], { exit: 2 }),
    await jstrace(['reduce', copyOfTrace().trace], { exit: 2, env: { JSTRACE_CHROME: missing } }),
    await jstrace(['record', site.url, '-o', `${missing}.json`, '--headless', '--chrome', missing], { exit: 2 }),
  ];
  for (const { stderr } of outcomes) {
    assert.match(stderr, /no-browser/);
    assert.match(stderr, /install/i);
  }
});

test('full Chromium records and reduces too', async (context) => {
  const flags = ['--chrome', fullChromium()];
  const full = await recordApp(checkoutApp, { flags });
  context.after(full.site.close);
  assert.deepEqual((await report(['reduce', full.trace, ...flags])).steps, { before: 4, after: 2 });
  assert.deepEqual(full.site.hits, []);
});
