// Reduces a visit to each tiny buggy app (`reductions/`), and tries the export on the app and on its fix.
//
// A case is an app (see `harness/site.mjs`) whose script takes `fixed`, with:
//   act(page)      the visit
//   error          text of the last error that the visit throws
//   symptom        flags for `reduce`; `reducedError` is the error that they pick, where it is another
//   steps          a pattern for each step of the shortest way to the bug
//   checkTrace(reduced)   further assertions
//   exportHas, exportLacks    patterns for the export's source
//   exportable     false where the live app cannot show the symptom
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { loadCases } from './harness/cases.mjs';
import { report } from './harness/commands.mjs';
import { assertShowsBug, exportTest, runExports } from './harness/exports.mjs';
import { recordApp } from './harness/recorded.mjs';
import { assertFitsSchema } from './harness/schema.mjs';

const cases = await loadCases('reductions');
const recordings = new Map();
const sources = new Map();
let exportResults;

after(() => recordings.forEach(({ site }) => site.close()));

for (const [name, bug] of cases) {
  test(`${name} reduces to the steps that matter`, async () => {
    recordings.set(name, await recordApp(bug, { label: name }));
    const { site, folder, trace } = recordings.get(name);
    const small = path.join(folder, 'small.json');

    const { reproduced, steps, descriptions, stages } = await report(['reduce', trace, ...(bug.symptom ?? []), '-o', small]);
    assert.equal(reproduced, true);
    assert.equal(steps.after, bug.steps.length, descriptions.join('\n'));
    assert.equal(descriptions.length, steps.after);
    assert.equal(stages.filter(({ name }) => name === 'verify').length, 1, 'cheap replays misled the search');
    bug.steps.forEach((pattern, index) => assert.match(descriptions[index], pattern));

    // No flags: the reduced trace holds its symptom.
    const replay = await report(['replay', small]);
    assert.deepEqual(replay.steps, { total: steps.after, ran: steps.after });
    assert.deepEqual(site.hits, []);
    assertFitsSchema(small);
    bug.checkTrace?.(JSON.parse(fs.readFileSync(small)));
    if (bug.exportable !== false) sources.set(name, await exportTest(small));
  });
}

for (const [name, bug] of cases) {
  if (bug.exportable === false) continue;
  test(`${name} exports a test that fails until the bug is fixed`, async () => {
    exportResults ??= { buggy: await runLive({ fixed: false }), fixed: await runLive({ fixed: true }) };
    assertShowsBug(exportResults.buggy.get(name), bug.reducedError ?? recordings.get(name)?.errors.at(-1));
    const { status, failure, source } = exportResults.fixed.get(name);
    assert.equal(status, 'passed', `on the fixed app: ${failure}\n${source}`);
    if (bug.exportHas) assert.match(source, bug.exportHas);
    if (bug.exportLacks) assert.doesNotMatch(source, bug.exportLacks);
  });
}

function runLive(release) {
  recordings.forEach(({ site }) => site.reset(release));
  return runExports(sources);
}
