// Runs Test262's language tests plain and instrumented, and compares the verdicts.
//
//   TEST262=/path/to/checkout npx tsx scripts/test262/run.ts [PREFIX...]
//
// A prefix is the start of a path under `test/language`, such as `statements/for-of/`.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { instrumentedContext } from './contexts.ts';
import { Lane } from './lane.ts';
import { asPrefix, report, type Result } from './report.ts';
import { Rewriter } from './rewriter.ts';

/** Each lane may hold most of a gigabyte. */
const MOST_LANES = 4;

try {
  const checkout = givenCheckout();
  const filters = process.argv.slice(2).map(asPrefix);
  const names = testsIn(checkout, filters);
  checkInstrumentation();
  process.exitCode = report(await runAll(checkout, names), filters) ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}

function givenCheckout(): string {
  const given = process.env['TEST262'];
  const advice = 'Clone https://github.com/tc39/test262 outside this project, and run: make test262 TEST262=/its/path';
  if (!given) throw new Error(`TEST262 is not set. ${advice}`);
  for (const folder of ['test/language', 'harness'])
    if (!fs.existsSync(path.join(given, folder))) throw new Error(`${given} has no ${folder}. ${advice}`);
  return path.resolve(given);
}

function testsIn(checkout: string, filters: string[]): string[] {
  const folder = path.join(checkout, 'test/language');
  const all = fs
    .readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.js') && !name.includes('_FIXTURE'));
  const prefixes = filters.length > 0 ? filters : [''];
  const idle = prefixes.find((prefix) => !all.some((name) => name.startsWith(prefix)));
  if (idle !== undefined) throw new Error(`No test's path under ${folder} starts with "${idle}".`);
  return all.filter((name) => prefixes.some((prefix) => name.startsWith(prefix)));
}

/** So that a broken build fails once, and not in every test. */
function checkInstrumentation(): void {
  const rewriter = new Rewriter();
  instrumentedContext(rewriter);
  rewriter.rewrite('script', '');
  rewriter.close();
}

async function runAll(checkout: string, names: string[]): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = names.values();
  const work = async (): Promise<void> => {
    const lane = new Lane(checkout);
    for (const name of waiting) {
      const file = path.join(checkout, 'test/language', name);
      const plain = await lane.run({ file, isInstrumented: false });
      results.push({ name, plain, instrumented: await lane.run({ file, isInstrumented: true }) });
      if (process.stderr.isTTY) process.stderr.write(`${results.length} of ${names.length}\r`);
    }
    lane.close();
  };
  await Promise.all(Array.from({ length: Math.min(os.availableParallelism(), MOST_LANES) }, work));
  return results;
}
