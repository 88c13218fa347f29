// How the cost of `reduce` grows with the length of a visit.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { describeOutcome, start } from '../../demo/jstrace.ts';
import { NEEDED } from './long-app.ts';
import { recordSample, stretch } from './long-visit.ts';
import { printHead, printRow } from './table.ts';
import type { Reduction } from './traces.ts';

const LENGTHS = (process.env['LENGTHS'] || '100 1000 10000').split(' ').map(Number);
const LIMIT_MS = 3_600_000;
const SAMPLING_MS = 250;

export async function benchLongVisits(): Promise<void> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-long-'));
  const trace = path.join(folder, 'trace.json');
  const sample = await recordSample(trace);
  printHead('Steps', 'Trace (KB)', 'Left', 'Replays', 'Seconds', 'jstrace (MiB)', 'Largest of Chrome (MiB)');
  for (const length of LENGTHS) {
    fs.writeFileSync(trace, JSON.stringify(stretch(sample, length)));
    const [started, running] = [performance.now(), start(['reduce', trace, '--json'], { limitMs: LIMIT_MS })];
    let peaks = [0, 0];
    const sampling = setInterval(() => {
      peaks = memoryOf(running.child.pid ?? 0).map((size, index) => Math.max(size, peaks[index] ?? 0));
    }, SAMPLING_MS);
    const outcome = await running.finished.finally(() => clearInterval(sampling));
    if (outcome.code !== 0) throw new Error(describeOutcome(outcome));
    const [{ steps, replays }, seconds] = [
      JSON.parse(outcome.stdout) as Reduction,
      (performance.now() - started) / 1000,
    ];
    printRow(length, Math.round(fs.statSync(trace).size / 1000), steps.after, replays, seconds.toFixed(1), ...peaks);
    if (steps.after > NEEDED.length) process.exitCode = 1;
  }
  fs.rmSync(folder, { recursive: true });
}

/** Resident MiB of a process, and of its largest descendant. */
function memoryOf(pid: number): [number, number] {
  const lines = execFileSync('ps', ['-eo', 'pid=,ppid=,rss='], { encoding: 'utf8' }).trim().split('\n');
  const all = lines.map((line) => line.trim().split(/\s+/).map(Number) as [pid: number, parent: number, kib: number]);
  const below = (parent: number): number[] =>
    all.filter((each) => each[1] === parent).flatMap(([child, , kib]) => [kib, ...below(child)]);
  const own = all.find((each) => each[0] === pid)?.[2] ?? 0;
  return [Math.round(own / 1024), Math.round(Math.max(0, ...below(pid)) / 1024)];
}
