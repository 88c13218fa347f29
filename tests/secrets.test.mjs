// No secret of a signed-in visit is in any trace, output or export, and the bug still replays.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { jstrace } from './harness/commands.mjs';
import { exportTest } from './harness/exports.mjs';
import { recordApp } from './harness/recorded.mjs';
import { readableText, SECRETS, signedInApp, USER } from './harness/signed-in-app.mjs';

let site;
/** Everything that jstrace wrote or printed, by name. */
const written = {};

before(async () => {
  const recording = await recordApp(signedInApp);
  ({ site } = recording);
  const small = path.join(recording.folder, 'small.json');
  const printed = ({ stdout, stderr }) => stdout + stderr;
  written['the output of record'] = printed(recording.outcome);
  written['the trace'] = readableText(fs.readFileSync(recording.trace, 'utf8'));
  written['the output of replay'] = printed(await jstrace(['replay', recording.trace]));
  written['the output of reduce'] = printed(await jstrace(['reduce', recording.trace, '-o', small]));
  written['the reduced trace'] = readableText(fs.readFileSync(small, 'utf8'));
  written['the export'] = await exportTest(recording.trace);
});
after(() => site?.close());

for (const [kind, secret] of Object.entries(SECRETS)) {
  test(`${kind} is written nowhere`, () => {
    const leaks = Object.keys(written).filter((name) => written[name].includes(secret));
    assert.deepEqual(leaks, []);
  });
}

test('the bug replays offline on the stand-ins, and other typed text is kept', () => {
  assert.match(written['the output of replay'], /Order list is missing/);
  assert.deepEqual(site.hits, []);
  assert.ok(written['the trace'].includes(USER));
});
