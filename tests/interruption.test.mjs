// Ctrl-C during a reduction keeps the best result so far.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { describeOutcome, start } from '../demo/jstrace.ts';
import { report } from './harness/commands.mjs';
import { click } from './harness/gestures.mjs';
import { recordApp } from './harness/recorded.mjs';
import { until } from './harness/until.mjs';

const NEEDED = 20;
const seats = Array.from({ length: NEEDED }, (_, index) => `Seat ${index}`);
const visit = [...Array(30).fill('Help'), ...seats];

// Each needed step costs a replay to prove, so the search is far from done when it first gains.
const app = {
  html: ['Help', ...seats].map((name) => `<button>${name}</button>`).join(' '),
  script: () => {
    const free = new Set([...document.querySelectorAll('button')].slice(1));
    document.onclick = ({ target }) => {
      if (free.delete(target) && free.size === 0) throw new Error('Overbooked');
    };
  },
  act: (page) => click(page, ...visit),
  error: 'Overbooked',
};

const showsGain = (progress) => [...progress.matchAll(/(\d+) steps/g)].some(([, left]) => left >= NEEDED && left < visit.length);

test('Ctrl-C keeps the best reduction so far', async (context) => {
  const { site, trace } = await recordApp(app);
  site.close();
  const { child, outcome, finished } = start(['reduce', trace, '--json']);
  context.after(() => child.kill('SIGKILL'));
  await until(() => showsGain(outcome.stderr) || child.exitCode !== null, () => `progress in:\n${outcome.stderr}`, 90_000);
  child.kill('SIGINT');
  await finished;

  assert.equal(outcome.code, 0, describeOutcome(outcome));
  const { interrupted, steps, output } = JSON.parse(outcome.stdout);
  assert.equal(interrupted, true, outcome.stderr);
  assert.ok(steps.after < steps.before, JSON.stringify(steps));
  assert.deepEqual((await report(['replay', output])).steps, { total: steps.after, ran: steps.after });
});
