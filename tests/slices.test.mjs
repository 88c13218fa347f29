// The exact slice of a visit to each tiny app (`slices/visits/`), at the levels that it is about.
//
// A case is an app (see `harness/site.mjs`) with:
//   visit      `[name, act(page)]` for each step
//   error      text of the last error that the visit throws, or else
//   symptom    flags for `reduce`
//   slices     by level, the names of the steps in the slice
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadCases } from './harness/cases.mjs';
import { recordSteps, sliceOf } from './harness/slices.mjs';

for (const [name, app] of await loadCases('slices/visits')) {
  let recording;
  for (const [level, expected] of Object.entries(app.slices)) {
    test(`${name} at level ${level}`, async () => {
      recording ??= recordSteps(app, name);
      const { kept, slice, steps } = await sliceOf(await recording, level, { symptom: app.symptom });
      assert.deepEqual(kept, expected);
      assert.deepEqual(slice.uninstrumented, []);
      assert.equal(slice.reproduced, true);
      assert.equal(steps.after, expected.length);
    });
  }
}
