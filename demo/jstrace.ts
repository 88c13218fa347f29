// Runs the jstrace binary as a user's script would.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';

const named = process.env['JSTRACE'] ?? path.join(import.meta.dirname, '../target/debug/jstrace');
/** A path is made absolute so that it holds in any working folder; a bare name is left for PATH. */
export const BINARY = path.basename(named) === named ? named : path.resolve(named);

/** Far above any honest run. It turns a hang into a failure that shows the output so far. */
const DEFAULT_LIMIT_MS = 180_000;

export interface Options {
  env?: Record<string, string>;
  cwd?: string;
  limitMs?: number;
}

export interface Outcome {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  child: ChildProcess;
  /** Fills in while the command runs. */
  outcome: Outcome;
  finished: Promise<Outcome>;
}

export function start(args: string[], { env, cwd, limitMs = DEFAULT_LIMIT_MS }: Options = {}): Running {
  const child = spawn(BINARY, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: limitMs,
    killSignal: 'SIGKILL',
  });
  const outcome: Outcome = { code: null, signal: null, stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text: string) => (outcome.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (outcome.stderr += text));
  const finished = once(child, 'close').then(
    () => Object.assign(outcome, { code: child.exitCode, signal: child.signalCode }),
    (cause: unknown) => {
      throw new Error(`cannot run ${BINARY}: build it with \`cargo build\`, or set JSTRACE`, { cause });
    },
  );
  return { child, outcome, finished };
}

/** How a command ended, for an error message. */
export function describeOutcome({ code, signal, stdout, stderr }: Outcome): string {
  return `jstrace ended with ${signal ?? `exit code ${code}`}\n${stderr}${stdout}`;
}
