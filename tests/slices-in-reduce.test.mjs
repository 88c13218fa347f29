// What `reduce` makes of a slice: its strategies and stages, a slice that fails, and code that it cannot see into.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { jstrace } from './harness/commands.mjs';
import { recordSteps, reduce, sliceOf } from './harness/slices.mjs';
import doorApp from './slices/visits/coarse-dom.mjs';

let recording;
/** Its error depends on a class, which level `js` does not see. */
const door = () => (recording ??= recordSteps(doorApp, 'door'));
const stagesOf = ({ stages }) => stages.map(({ name }) => name);

test('a slice that does not reproduce is reported, with exit code 1 and no result', async () => {
  const { kept, slice, reproduced } = await sliceOf(await door(), 'js', { exit: 1 });
  assert.deepEqual(kept, ['Open']);
  assert.deepEqual([slice.reproduced, reproduced], [false, false]);
  assert.equal(fs.existsSync(path.join((await door()).folder, 'small.json')), false);
});

test('auto recovers from a slice that does not reproduce', async () => {
  const reduced = await reduce(await door(), ['--level', 'js']);
  assert.equal(reduced.slice.reproduced, false);
  assert.match(reduced.descriptions.join('\n'), /^Click.*"Lock".*\nClick.*"Open".*$/);
  assert.deepEqual(stagesOf(reduced), ['replay', 'slice', 'search', 'simplify', 'verify', 'explain']);
});

test('the strategy slice does not search', async () => {
  assert.deepEqual(stagesOf(await sliceOf(await door(), 'weak')), ['replay', 'slice', 'verify', 'explain']);
});

test('the strategy search takes no slice, and refuses a level', async () => {
  const reduced = await reduce(await door(), ['--strategy', 'search']);
  assert.deepEqual(stagesOf(reduced), ['replay', 'search', 'simplify', 'verify', 'explain']);
  assert.equal(reduced.slice ?? null, null);
  const { stderr } = await jstrace(['reduce', (await door()).trace, '--strategy', 'search', '--level', 'dom'], { exit: 2 });
  assert.match(stderr, /--strategy search .* no --level/);
});

test('a script that cannot be parsed is named, and counts as touching everything', async () => {
  const app = { ...doorApp, html: `${doorApp.html}<script src="/broken.js"></script>`, files: { '/broken.js': 'let = = 1' } };
  const { kept, slice, warnings } = await sliceOf(await recordSteps(app, 'broken'), 'dom');
  assert.deepEqual(kept, ['Lock', 'Paint', 'Open']);
  assert.deepEqual(slice.uninstrumented.map((url) => new URL(url).pathname), ['/broken.js']);
  assert.match(warnings.join('\n'), /broken\.js could not be instrumented/);
});
