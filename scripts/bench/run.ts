// `make bench`: prints a Markdown table for each part that PARTS names. CASES are the arguments.
import { benchFlakyApp } from './flaky.ts';
import { benchLongVisits } from './long.ts';

const PARTS = {
  peer: async (names: string[]) => (await import('./speed.ts')).benchSpeed(names),
  floor: async (names: string[]) => (await import('./floor.ts')).benchFloor(names),
  long: benchLongVisits,
  flaky: benchFlakyApp,
  determinism: async (names: string[]) => (await import('./determinism.ts')).benchDeterminism(names),
};

const wanted = process.env['PARTS']?.split(' ').filter(Boolean) ?? [];
const unknown = wanted.find((name) => !(name in PARTS));
if (unknown) throw new Error(`PARTS: there is no ${unknown}. Choose from: ${Object.keys(PARTS).join(' ')}`);
for (const [name, bench] of Object.entries(PARTS)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  console.log(`\n## ${name}\n`);
  await bench(process.argv.slice(2));
}
