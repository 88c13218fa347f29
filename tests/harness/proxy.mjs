// Runs `jstrace proxy` in front of an app.
import assert from 'node:assert/strict';
import { describeOutcome, start } from '../../demo/jstrace.ts';
import { scratchFolder } from './scratch.mjs';
import { until } from './until.mjs';

export async function startProxy(upstream, options) {
  const running = start(['proxy', '--upstream', upstream, '--listen', '127.0.0.1:0', '-o', scratchFolder('proxy')], options);
  const { child, outcome, finished } = running;
  const address = () => outcome.stderr.match(/Open (\S+)/)?.[1];
  await until(address, () => `the proxy to listen: ${describeOutcome(outcome)}`);
  const traces = () => Array.from(outcome.stdout.matchAll(/^Wrote (.+\.json):/gm), ([, file]) => file);
  return {
    url: address(),
    outcome,
    /** Waits until so many traces are written, and gives their files. */
    async traces(count) {
      await until(() => traces().length >= count, () => `${count} traces: ${outcome.stdout}${outcome.stderr}`);
      return traces();
    },
    /** As Ctrl-C does. Gives the files of all its traces. */
    async stop() {
      child.kill('SIGINT');
      await finished;
      assert.equal(outcome.code, 0, describeOutcome(outcome));
      return traces();
    },
    kill: () => child.kill('SIGKILL'),
  };
}
