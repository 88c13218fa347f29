// Each trace and its reduction, again and again, in as many browsers at once as there are cores.
import os from 'node:os';
import { type Case, corpus } from '../recording/corpus.ts';
import { printHead, printRow } from './table.ts';
import { reducedTrace, repeat, wholeTrace } from './traces.ts';

const RUNS = Number(process.env['RUNS'] || 100);
const WHOLE_RUNS = Number(process.env['WHOLE_RUNS'] || RUNS);

export async function benchDeterminism(names: string[]): Promise<void> {
  printHead('Case', 'Reduced', 'Whole');
  for (const bug of await corpus.loadCases(names))
    printRow(
      bug.name,
      await rate(bug, await reducedTrace(bug), RUNS),
      await rate(bug, await wholeTrace(bug), WHOLE_RUNS),
    );
}

async function rate(bug: Case, trace: string, runs: number): Promise<string> {
  const cores = os.availableParallelism();
  const shares = Array.from({ length: cores }, (_, core) => Math.floor((runs + core) / cores));
  const shown = (await Promise.all(shares.map((share) => repeat(bug, trace, share)))).flat().filter((run) => run.shown);
  if (shown.length < runs) process.exitCode = 1;
  return `${shown.length} of ${runs}`;
}
