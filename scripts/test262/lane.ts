// Runs tests one at a time in a process, which it replaces when that hangs, crashes or has grown.
import { type ChildProcess, fork } from 'node:child_process';
import type { Verdict } from './verdict.ts';
import type { Done, Job } from './worker.ts';

/** Milliseconds. A few tests call `eval` for each of 65,536 characters, and each call goes to the rewriter. */
const PATIENCE = 120_000;
/** Node never frees a context whose scripts can import. A new process takes about a second to warm up. */
const MOST_MEMORY = 700 * 2 ** 20;

export class Lane {
  private readonly checkout: string;
  private worker: ChildProcess | undefined;

  constructor(checkout: string) {
    this.checkout = checkout;
  }

  run(job: Job): Promise<Verdict> {
    const worker = (this.worker ??= fork(new URL('worker.ts', import.meta.url), [this.checkout], {
      execArgv: [...process.execArgv, '--experimental-vm-modules', '--no-warnings'],
    }));
    return new Promise((resolve) => {
      const end = (verdict: Verdict, isFit: boolean): void => {
        clearTimeout(timer);
        worker.off('message', onDone).off('exit', onExit);
        if (!isFit) this.close();
        resolve(verdict);
      };
      const onDone = ({ verdict, memory }: Done): void => end(verdict, memory < MOST_MEMORY);
      const onExit = (code: number | null, signal: string | null): void =>
        end({ kind: 'crashed', message: `The process ended with ${signal ?? code}` }, false);
      const timer = setTimeout(() => end({ kind: 'timed out', message: `After ${PATIENCE} ms` }, false), PATIENCE);
      worker.on('message', onDone).on('exit', onExit).send(job);
    });
  }

  close(): void {
    this.worker?.kill('SIGKILL');
    this.worker = undefined;
  }
}
