// `make against`: replays each reduced corpus trace against its buggy release, and its fixed one where it has one.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { start } from '../../demo/jstrace.ts';

const [corpus, traces, ...names] = process.argv.slice(2);
const fromCorpus = (file) => import(pathToFileURL(path.join(corpus, 'lib', file)));
const [{ loadCases, mended }, { serve }] = await Promise.all(['cases.mjs', 'site.mjs'].map(fromCorpus));

for (const bug of await loadCases(names)) {
  const releases = [[bug, 'still_there'], ...(bug.fixedIn ? [[mended(bug), 'gone']] : [])];
  for (const [release, expected] of releases) {
    const site = await serve(release);
    const { stdout, stderr } = await start(['replay', path.join(traces, bug.name, 'small.json'), '--against', site.url, '--json']).finished;
    site.close();
    const { verdict, divergence } = stdout ? JSON.parse(stdout) : { verdict: stderr.trim() };
    console.log(`${bug.name}: ${verdict}${verdict === expected ? '' : `, but should be ${expected}. ${divergence?.message ?? ''}`}`);
    if (verdict !== expected) process.exitCode = 1;
  }
}
