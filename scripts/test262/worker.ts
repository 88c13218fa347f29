// Entry point of the processes that run tests. Its argument is the checkout.
import { Host } from './host.ts';
import { Rewriter } from './rewriter.ts';
import { type Verdict, verdictOf } from './verdict.ts';

export interface Job {
  file: string;
  isInstrumented: boolean;
}

export interface Done {
  verdict: Verdict;
  /** Resident bytes. */
  memory: number;
}

const checkout = process.argv[2] ?? '';
const plain = new Host(checkout);
const instrumented = new Host(checkout, new Rewriter());

// Tests leave promises rejected on purpose.
process.on('unhandledRejection', () => {});
process.on('message', async ({ file, isInstrumented }: Job) => {
  const verdict = await verdictOf(file, isInstrumented ? instrumented : plain);
  process.send?.({ verdict, memory: process.memoryUsage.rss() } satisfies Done);
});
