// The corpus's visits, recorded once and kept in the folder that TRACES names, and the commands that run on them.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { describeOutcome, start } from '../../demo/jstrace.ts';
import { type Case, corpus } from '../recording/corpus.ts';

export interface Reduction {
  steps: { before: number; after: number };
  replays: number;
  stages: { name: string; seconds: number }[];
  /** Of the whole command. */
  seconds: number;
}

const LIMIT_MS = 600_000;

const fileOf = (bug: Case, name: string): string => path.join(process.env['TRACES'] ?? '', bug.name, name);

export async function wholeTrace(bug: Case): Promise<string> {
  const file = fileOf(bug, 'trace.json');
  if (fs.existsSync(file)) return file;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const site = await corpus.serve(bug);
  await corpus.record(site, bug, bug.session(corpus.dice(1)), file).finally(() => site.close());
  return file;
}

export async function reducedTrace(bug: Case): Promise<string> {
  if (!fs.existsSync(fileOf(bug, 'small.json'))) await reduce(bug);
  return fileOf(bug, 'small.json');
}

export async function reduce(bug: Case): Promise<Reduction> {
  const flags = ['-o', fileOf(bug, 'small.json'), '--json', ...corpus.symptomFlags(bug.symptom)];
  const [trace, started] = [await wholeTrace(bug), performance.now()];
  const outcome = await start(['reduce', trace, ...flags], { limitMs: LIMIT_MS }).finished;
  if (outcome.code !== 0) throw new Error(describeOutcome(outcome));
  return { ...(JSON.parse(outcome.stdout) as Reduction), seconds: (performance.now() - started) / 1000 };
}

/** Replays in fresh contexts of one browser, through `reducer/examples/repeat.rs`. */
export async function repeat(
  bug: Case,
  trace: string,
  count: number,
  chrome?: string,
): Promise<{ shown: boolean; seconds: number }[]> {
  const args = [trace, `${count}`, ...corpus.symptomFlags(bug.symptom)];
  const env = { ...process.env, ...(chrome && { JSTRACE_CHROME: chrome }) };
  const { stdout } = await promisify(execFile)(process.env['REPEAT'] ?? 'repeat', args, { env });
  return JSON.parse(stdout) as { shown: boolean; seconds: number }[];
}
