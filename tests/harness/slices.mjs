// Takes the slice of a recorded visit, and gives it in the visit's own words.
import assert from 'node:assert/strict';
import path from 'node:path';
import { report } from './commands.mjs';
import { recordApp } from './recorded.mjs';

/** Records an app whose `visit` is a list of `[name, act(page)]`, each of which makes one step. */
export async function recordSteps(app, label) {
  async function act(page) {
    for (const [, make] of app.visit) await make(page);
  }
  const { site, ...recording } = await recordApp({ ...app, act }, { label });
  site.close();
  return { ...recording, names: app.visit.map(([name]) => name) };
}

/** Steps that click the buttons with these names. What follows a `#` only tells two steps apart. */
export const clicks = (...names) =>
  names.map((name) => [name, (page) => page.getByRole('button', { name: name.split(' #')[0], exact: true }).click()]);

export const reduce = ({ trace, folder }, flags, options) =>
  report(['reduce', trace, '-o', path.join(folder, 'small.json'), ...flags], options);

/** The report of `--strategy slice`, with `kept`: the names of the steps in the slice. */
export async function sliceOf(recording, level, { symptom = [], exit } = {}) {
  const reduced = await reduce(recording, ['--strategy', 'slice', '--level', level, ...symptom], { exit });
  assert.equal(reduced.steps.before, recording.names.length, 'each act should make one step');
  assert.equal(reduced.slice.level, level);
  return { ...reduced, kept: reduced.slice.steps.map((number) => recording.names[number - 1]) };
}
