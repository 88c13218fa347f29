// `make bench-explore`: `jstrace explore` on the corpus's apps, beside `--no-prune` and random clicking.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { printHead, printRow } from '../../scripts/bench/table.ts';

const [corpus, ...names] = process.argv.slice(2);
const { JSTRACE, RANDOM_CLICKS, BUDGET, SEED, WAYS } = process.env;
const [budget, seed] = [BUDGET || '60', SEED || '0'];
const fromCorpus = (file) => import(pathToFileURL(path.join(corpus, 'lib', file)));
const [{ loadCases }, { serve }] = await Promise.all(['cases.mjs', 'site.mjs'].map(fromCorpus));

const exploring = (url, folder) => ['explore', url, '-o', folder, '--budget', budget, '--seed', seed, '--json'];
const COMMANDS = {
  explore: (url, folder) => [JSTRACE, exploring(url, folder)],
  'no-prune': (url, folder) => [JSTRACE, [...exploring(url, folder), '--no-prune']],
  random: (url, folder) => [RANDOM_CLICKS, [url, folder, budget, seed]],
};

async function run(bug, way) {
  const [site, folder] = [await serve(bug), fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-explored-'))];
  const began = performance.now();
  const [stdout, stderr] = await new Promise((done) =>
    execFile(...COMMANDS[way](site.url, folder), (_, ...printed) => done(printed)),
  );
  site.close();
  fs.rmSync(folder, { recursive: true });
  if (!stdout) throw new Error(`${bug.name}, ${way}: ${stderr}`);
  return { ...JSON.parse(stdout), seconds: (performance.now() - began) / 1000 };
}

printHead('App', 'Way', 'Coverage', 'Sequences', 'Pruned', 'Errors', "The case's own", 'Seconds');
for (const bug of await loadCases(names)) {
  for (const way of WAYS ? WAYS.split(' ') : Object.keys(COMMANDS)) {
    const { coverage, sequences, pruned, errors, seconds } = await run(bug, way);
    const own = bug.symptom.error && errors.find(({ message }) => message.includes(bug.symptom.error));
    const verdict = own ? `at ${own.seconds} s, ${own.steps} steps` : bug.symptom.error ? 'missed' : 'no error';
    printRow(bug.name, way, `${(100 * coverage).toFixed(0)}%`, sequences, pruned, errors.length, verdict, seconds.toFixed(0));
  }
}
