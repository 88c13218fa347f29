// `make bench`: prints a Markdown table for each part that PARTS names. CASES are the arguments.
import { spawnSync } from 'node:child_process';

const PARTS: Record<string, (names: string[]) => Promise<void>> = {
  peer: async (names) => (await import('./speed.ts')).benchSpeed(names),
  floor: async (names) => (await import('./floor.ts')).benchFloor(names),
  long: async () => (await import('./long.ts')).benchLongVisits(),
  flaky: async () => (await import('./flaky.ts')).benchFlakyApp(),
  determinism: async (names) => (await import('./determinism.ts')).benchDeterminism(names),
};

const wanted = (process.env['PARTS']?.trim() || Object.keys(PARTS).join(' ')).split(/\s+/);
const unknown = wanted.find((name) => !(name in PARTS));
if (unknown) throw new Error(`PARTS: there is no ${unknown}. Choose from: ${Object.keys(PARTS).join(' ')}`);
for (const name of wanted) {
  if (wanted.length === 1) {
    console.log(`\n## ${name}\n`);
    await PARTS[name]?.(process.argv.slice(2));
  } else {
    // Some parts use the corpus's Playwright and some the project's, and a process can load only one.
    const args = [...process.execArgv, ...process.argv.slice(1)];
    const { status } = spawnSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, PARTS: name } });
    if (status !== 0) process.exitCode = 1;
  }
}
