// Reads and edits trace files.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { scratchFolder } from './scratch.mjs';

export const readTrace = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

/** Writes a copy of a trace whose page differs from the recorded one, and returns its path. */
export function withBodyEdited(file, recordedText, replayedText) {
  const trace = readTrace(file);
  const bodies = Object.values(trace.bodies).filter(({ text }) => text?.includes(recordedText));
  assert.notEqual(bodies.length, 0, `no body in the trace holds ${recordedText}`);
  for (const body of bodies) body.text = body.text.replace(recordedText, () => replayedText);
  const edited = path.join(scratchFolder('edited'), 'trace.json');
  fs.writeFileSync(edited, JSON.stringify(trace));
  return edited;
}
