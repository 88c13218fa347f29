// What is done with a page of `features/`, however it is recorded.
import assert from 'node:assert/strict';
import { report } from './commands.mjs';
import { noted } from './gestures.mjs';
import { assertFitsSchema } from './schema.mjs';

export const PREFIX = 'Noted ';

/** Ends with the key that makes the page throw its notes. */
export async function play(page, feature) {
  await feature.act(page);
  await noted(page, feature.expected.length);
  await page.keyboard.press('F9');
}

export function assertNotes(errors, expected) {
  assert.equal(errors.length, 1, `only F9 should throw, but the page threw:\n${errors.join('\n')}`);
  const notes = JSON.parse(errors[0].slice(PREFIX.length));
  // A note that fits its pattern is replaced by it, so that one comparison shows the whole difference.
  const matched = notes.map((note, index) => (expected[index]?.test?.(note) ? expected[index] : note));
  assert.deepEqual(matched, expected);
}

export async function assertReplaysAsRecorded({ site, trace, errors }, options) {
  site.hits = [];
  const replay = await report(['replay', trace], options);
  assert.deepEqual(replay.errors.map(({ message }) => message), errors);
  assert.equal(replay.reproduced, true);
  assert.equal(replay.divergence, null);
  assert.equal(replay.steps.ran, replay.steps.total);
  assert.deepEqual(site.hits, []);
  assertFitsSchema(trace);
}
