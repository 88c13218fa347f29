// Records, replays and exports one tiny page per web feature (`features/`).
//
// A feature is an app (see `harness/site.mjs`) whose page calls `note(...)`, with:
//   act(page)      what the user does
//   expected       the notes in a stock browser: strings, or patterns where values differ from run to run
//   exportable     false where the live app cannot repeat the notes
//   earlierVisit(page)    fills the browser profile before the recording
//   record, replay        options for those commands
//
// One feature alone: node --import tsx --test --test-name-pattern=^websocket tests/features.test.mjs
import { after, test } from 'node:test';
import { loadCases } from './harness/cases.mjs';
import { assertShowsBug, exportTest, runExports } from './harness/exports.mjs';
import { assertNotes, assertReplaysAsRecorded, play, PREFIX } from './harness/features.mjs';
import { recordApp } from './harness/recorded.mjs';

const features = await loadCases('features');
const recordings = new Map();
const sources = new Map();
let exportResults;

after(() => recordings.forEach(({ site }) => site.close()));

for (const [name, feature] of features) {
  test(`${name} replays as recorded`, async () => {
    const { site, trace, errors } = await record(name, feature);
    assertNotes(errors, feature.expected);
    await assertReplaysAsRecorded({ site, trace, errors }, feature.replay);
    if (feature.exportable !== false) sources.set(name, await exportTest(trace));
  });
}

for (const [name, feature] of features) {
  if (feature.exportable === false) continue;
  test(`${name} exports a test that shows the same`, async () => {
    exportResults ??= await runExports(sources);
    assertShowsBug(exportResults.get(name), recordings.get(name)?.errors[0]);
  });
}

async function record(name, feature) {
  const act = (page) => play(page, feature);
  recordings.set(name, await recordApp({ ...feature, act, error: PREFIX }, { label: name, ...feature.record }));
  return recordings.get(name);
}
