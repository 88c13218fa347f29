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
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { loadCases } from './harness/cases.mjs';
import { report } from './harness/commands.mjs';
import { assertShowsBug, exportTest, runExports } from './harness/exports.mjs';
import { noted } from './harness/gestures.mjs';
import { recordApp } from './harness/recorded.mjs';
import { assertFitsSchema } from './harness/schema.mjs';

const PREFIX = 'Noted ';
const features = await loadCases('features');
const recordings = new Map();
const sources = new Map();
let exportResults;

after(() => recordings.forEach(({ site }) => site.close()));

for (const [name, feature] of features) {
  test(`${name} replays as recorded`, async () => {
    const { site, trace, errors } = await record(name, feature);
    assertNotes(errors, feature.expected);

    const replay = await report(['replay', trace], feature.replay);
    assert.deepEqual(replay.errors.map(({ message }) => message), errors);
    assert.equal(replay.reproduced, true);
    assert.equal(replay.divergence, null);
    assert.equal(replay.steps.ran, replay.steps.total);
    assert.deepEqual(site.hits, []);
    assertFitsSchema(trace);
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
  async function act(page) {
    await feature.act(page);
    await noted(page, feature.expected.length);
    await page.keyboard.press('F9');
  }
  recordings.set(name, await recordApp({ ...feature, act, error: PREFIX }, { label: name, ...feature.record }));
  return recordings.get(name);
}

function assertNotes(errors, expected) {
  assert.equal(errors.length, 1, `only F9 should throw, but the page threw:\n${errors.join('\n')}`);
  const notes = JSON.parse(errors[0].slice(PREFIX.length));
  // A note that fits its pattern is replaced by it, so that one comparison shows the whole difference.
  const matched = notes.map((note, index) => (expected[index]?.test?.(note) ? expected[index] : note));
  assert.deepEqual(matched, expected);
}
