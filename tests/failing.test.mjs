// When a run goes wrong, jstrace says so promptly and leaves no Chrome and no profile folder behind.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { before, test } from 'node:test';
import { describeOutcome, start } from '../demo/jstrace.ts';
import { checkoutApp } from './harness/checkout-app.mjs';
import { report } from './harness/commands.mjs';
import { click } from './harness/gestures.mjs';
import { descendantsOf, processes } from './harness/processes.mjs';
import { recordApp } from './harness/recorded.mjs';
import { scratchFolder } from './harness/scratch.mjs';
import { withBodyEdited } from './harness/traces.mjs';
import { until } from './harness/until.mjs';

/** Below the default `--timeout`, so that a failure noticed only by that time-out does not pass. */
const PROMPT_MS = 25_000;

let trace;
before(async () => {
  const recording = await recordApp(checkoutApp);
  recording.site.close();
  ({ trace } = recording);
});

const endlessTrace = () => withBodyEdited(trace, 'coupon = true', 'for (;;);');

/** Starts a command with a temporary folder of its own, whose name also marks its Chrome's command line. */
function startWatched(args) {
  const temporary = scratchFolder('tmp');
  const running = start(args, { env: { TMPDIR: temporary }, limitMs: PROMPT_MS });
  const started = new Set();
  const leftovers = () => [
    ...processes().filter(({ pid, command }) => started.has(pid) || command.includes(temporary)).map(({ command }) => command),
    ...fs.readdirSync(temporary),
  ];
  return {
    ...running,
    /** Waits for a page's process, then gives Chrome's processes among the command's descendants. */
    async chrome() {
      const descendants = () => descendantsOf(running.child.pid);
      await until(() => descendants().some(({ command }) => command.includes('--type=renderer')), () => 'Chrome to open a page');
      const found = descendants();
      for (const { pid } of found) started.add(pid);
      return found.filter(({ command }) => command.includes('--remote-debugging-pipe'));
    },
    nothingLeft: () => until(() => leftovers().length === 0, () => `these to go:\n${leftovers().join('\n')}`),
  };
}

test('a missing target is skipped and named as the divergence', async () => {
  const edited = withBodyEdited(trace, '<button id="coupon">Coupon</button>', '');
  const { reproduced, steps, divergence } = await report(['replay', edited], { exit: 1, limitMs: PROMPT_MS });
  assert.deepEqual({ reproduced, steps, step: divergence.step }, { reproduced: false, steps: { total: 4, ran: 3 }, step: 2 });
  assert.match(divergence.message, /Coupon/);
});

test('a covered target is not clicked', async () => {
  const cover = '<div style="position: fixed; inset: 0"></div>';
  const edited = withBodyEdited(trace, 'Pay</button>', `Pay</button>${cover}`);
  const { steps, divergence } = await report(['replay', edited], { exit: 1, limitMs: PROMPT_MS });
  assert.deepEqual([steps.ran, divergence.step], [0, 1]);
});

test('a replay that ends well leaves nothing', async () => {
  const run = startWatched(['replay', trace]);
  const outcome = await run.finished;
  assert.equal(outcome.code, 0, describeOutcome(outcome));
  await run.nothingLeft();
});

test('an endless loop ends at --timeout', async () => {
  const run = startWatched(['replay', endlessTrace(), '--timeout', '3']);
  await run.chrome();
  const outcome = await run.finished;
  assert.ok([1, 2].includes(outcome.code), describeOutcome(outcome));
  assert.match(outcome.stdout + outcome.stderr, /respon(d|sive)|endless loop|timed out/i);
  await run.nothingLeft();
});

test('a killed Chrome is reported', async () => {
  const run = startWatched(['replay', endlessTrace()]);
  // The browser proper is the last without a `--type`: a launcher script, where there is one, comes before it.
  const browser = (await run.chrome()).findLast(({ command }) => !command.includes('--type='));
  process.kill(browser.pid, 'SIGKILL');
  const outcome = await run.finished;
  assert.equal(outcome.code, 2, describeOutcome(outcome));
  assert.match(outcome.stderr, /Chrom(e|ium)/);
  await run.nothingLeft();
});

for (const signal of ['SIGINT', 'SIGTERM', 'SIGKILL']) {
  test(`${signal} to a replay leaves nothing`, async () => {
    const run = startWatched(['replay', endlessTrace()]);
    await run.chrome();
    run.child.kill(signal);
    await run.nothingLeft();
    await run.finished;
  });
}

test('a download neither stops a replay nor is saved', async () => {
  const recording = await recordApp({
    ...checkoutApp,
    html: `<a href="/invoice.csv">Invoice</a> ${checkoutApp.html}`,
    files: { '/invoice.csv': { body: 'a,b', headers: { 'content-disposition': 'attachment' } } },
    async act(page) {
      await page.click('a');
      await click(page, 'Coupon', 'Pay');
    },
  });
  recording.site.close();
  const home = scratchFolder('home');
  const { steps } = await report(['replay', recording.trace], { cwd: home, env: { HOME: home, TMPDIR: home }, limitMs: PROMPT_MS });
  assert.deepEqual(steps, { total: 3, ran: 3 });
  assert.deepEqual(fs.readdirSync(home, { recursive: true }).filter((name) => /invoice|crdownload/.test(name)), []);
});
