// `make bench-explore`: `jstrace explore` on the corpus's apps, beside `--no-prune` and random clicking.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { EIGHT_CLICKS } from '../harness/eight-clicks.mjs';
import { serve as serveApp } from '../harness/site.mjs';
import { printHead, printRow } from '../../scripts/bench/table.ts';

const [corpus, ...names] = process.argv.slice(2);
const { JSTRACE, RANDOM_CLICKS, BUDGET, SEEDS, WAYS } = process.env;
const [budget, seeds] = [BUDGET || '60', (SEEDS || '0').split(' ')];
const fromCorpus = (file) => import(pathToFileURL(path.join(corpus, 'lib', file)));
const [{ loadCases }, { serve }] = await Promise.all(['cases.mjs', 'site.mjs'].map(fromCorpus));

const exploring = (url, folder, seed) => ['explore', url, '-o', folder, '--budget', budget, '--seed', seed, '--json'];
const COMMANDS = {
  explore: (url, folder, seed) => [JSTRACE, exploring(url, folder, seed)],
  'no-prune': (url, folder, seed) => [JSTRACE, [...exploring(url, folder, seed), '--no-prune']],
  random: (url, folder, seed) => [RANDOM_CLICKS, [url, folder, budget, seed]],
};

const OWN_CASE = { name: 'eight-clicks', app: EIGHT_CLICKS, symptom: { error: 'Fired at five' } };

async function run(bug, way, seed) {
  const [site, folder] = [await (bug.app ? serveApp(bug.app) : serve(bug)), fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-explored-'))];
  const began = performance.now();
  const [stdout, stderr] = await new Promise((done) =>
    execFile(...COMMANDS[way](site.url, folder, seed), (_, ...printed) => done(printed)),
  );
  site.close();
  fs.rmSync(folder, { recursive: true });
  if (!stdout) throw new Error(`${bug.name}, ${way}: ${stderr}`);
  return { ...JSON.parse(stdout), seconds: (performance.now() - began) / 1000 };
}

printHead('App', 'Way', 'Seed', 'Coverage', 'Sequences', 'Pruned', 'Errors', "The case's own", 'Seconds');
const cases = [OWN_CASE, ...(await loadCases([]))].filter(({ name }) => names.length === 0 || names.includes(name));
const unknown = names.filter((name) => !cases.some((bug) => bug.name === name));
if (unknown.length > 0) throw new Error(`No such case: ${unknown.join(', ')}`);
for (const bug of cases) {
  for (const way of WAYS ? WAYS.split(' ') : Object.keys(COMMANDS)) {
    for (const seed of seeds) {
      const { coverage, sequences, pruned, errors, seconds } = await run(bug, way, seed);
      const own = bug.symptom.error && errors.find(({ message }) => message.includes(bug.symptom.error));
      const verdict = own ? `at ${own.seconds} s, ${own.steps} steps` : bug.symptom.error ? 'missed' : 'no error';
      printRow(bug.name, way, seed, `${(100 * coverage).toFixed(0)}%`, sequences, pruned, errors.length, verdict, seconds.toFixed(0));
    }
  }
}
