// Instrumented pages (`instrumented/`) observe the same as plain ones. These are the rows of rewritten scripts and of
// changed semantics, in a browser; `semantics.test.mjs` has more of the language.
//
// A case is a feature (see `features.test.mjs`), with `unfollowed`: a pattern for each warning about code that has to
// run as it is. F9 throws the notes, so the instrumented replay shows the symptom only if its notes are the same.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadCases } from './harness/cases.mjs';
import { noted } from './harness/gestures.mjs';
import { recordApp } from './harness/recorded.mjs';
import { reduce } from './harness/slices.mjs';

const PREFIX = 'Noted ';
const SHARED_FEATURES = ['csp-integrity', 'csp-trusted-types', 'replaced-builtins', 'worker-blob'];
const features = (await loadCases('features')).filter(([name]) => SHARED_FEATURES.includes(name));

for (const [name, feature] of [...features, ...(await loadCases('instrumented'))]) {
  test(`${name} runs the same instrumented`, async () => {
    async function act(page) {
      await feature.act(page);
      await noted(page, feature.expected.length);
      await page.keyboard.press('F9');
    }
    const { site, errors, ...recording } = await recordApp({ ...feature, act, error: PREFIX }, { label: name });
    site.close();
    assert.deepEqual(errors, [PREFIX + JSON.stringify(feature.expected)]);

    const { slice, warnings } = await reduce(recording, ['--strategy', 'slice', '--level', 'handler']);
    assert.equal(slice.reproduced, true);
    const unfollowed = feature.unfollowed ?? [];
    assert.equal(warnings.length, unfollowed.length, warnings.join('\n'));
    unfollowed.forEach((pattern, index) => assert.match(warnings[index], pattern));
  });
}
