// Runs a jstrace command to its end and checks its exit code.
import assert from 'node:assert/strict';
import { describeOutcome, start } from '../../demo/jstrace.ts';

export async function jstrace(args, { exit = 0, ...options } = {}) {
  const outcome = await start(args, options).finished;
  assert.equal(outcome.code, exit, `${args[0]} should exit with ${exit}, but ${describeOutcome(outcome)}`);
  return outcome;
}

/** The `--json` report. Parsing all of standard output also checks that progress stays off it. */
export async function report(args, options) {
  const { stdout } = await jstrace([...args, '--json'], options);
  return JSON.parse(stdout);
}
