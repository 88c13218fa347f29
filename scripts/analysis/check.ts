// `jstrace check` on each corpus case: on its pages where it has no library, and on the trace of its visit.
import fs from 'node:fs';
import { describeOutcome, start } from '../../demo/jstrace.ts';
import { printHead, printRow } from '../bench/table.ts';
import { wholeTrace } from '../bench/traces.ts';
import { type Case, corpus } from '../recording/corpus.ts';

interface Checked {
  warnings: { file: string; line: number }[];
  units?: { total: number; late: string[] };
  seconds: number;
}

interface Recorded {
  errors: { place?: { url: string; line: number } }[];
}

const LIMIT_MS = 300_000;

async function check(given: string): Promise<Checked> {
  const began = performance.now();
  const outcome = await start(['check', given, '--json'], { limitMs: LIMIT_MS }).finished;
  if (outcome.code !== 0 && outcome.code !== 1) throw new Error(describeOutcome(outcome));
  return { ...(JSON.parse(outcome.stdout) as Checked), seconds: (performance.now() - began) / 1000 };
}

/** Those on the line at which the visit throws, and the others. */
function warningsOf({ warnings }: Checked, { errors }: Recorded): string {
  const isThrown = ({ file, line }: Checked['warnings'][number]): boolean =>
    errors.some(({ place }) => place?.line === line && file.endsWith(place.url.split('/').at(-1) ?? ''));
  const right = warnings.filter(isThrown).length;
  return `${right} + ${warnings.length - right}`;
}

const hasLibrary = (bug: Case): boolean => Object.keys(Reflect.get(bug, 'packages') as object).length > 0;

printHead('Case', 'Pages: seconds', 'Warnings', 'Trace: seconds', 'Warnings', 'Units', 'Late');
for (const bug of await corpus.loadCases(process.argv.slice(2))) {
  const file = await wholeTrace(bug);
  const recorded = JSON.parse(fs.readFileSync(file, 'utf8')) as Recorded;
  const pages = hasLibrary(bug) ? undefined : await check(bug.folder);
  const trace = await check(file);
  const ofPages = pages ? [pages.seconds.toFixed(2), warningsOf(pages, recorded)] : ['', ''];
  const { total = 0, late = [] } = trace.units ?? {};
  printRow(bug.name, ...ofPages, trace.seconds.toFixed(1), warningsOf(trace, recorded), total, late.length);
}
