// Traces that earlier releases wrote. The first was recorded in a real window, with the system's own mouse and keys.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { report } from './harness/commands.mjs';
import { scratchFolder } from './harness/scratch.mjs';

const VERSION_1 = path.join(import.meta.dirname, 'fixtures/version-1.json');

test('a trace of version 1 replays as recorded', async () => {
  const { reproduced, divergence, steps } = await report(['replay', VERSION_1]);
  assert.deepEqual({ reproduced, divergence, steps }, { reproduced: true, divergence: null, steps: { total: 21, ran: 21 } });
});

test('a trace of version 1 reduces', async () => {
  const { descriptions } = await report(['reduce', VERSION_1, '-o', path.join(scratchFolder(), 'small.json')]);
  assert.equal(descriptions.length, 6);
  assert.deepEqual([descriptions[0], descriptions[3], descriptions[5]], [
    'Reload the page',
    'Choose "L" in the "Size" drop-down',
    'Click the "Go" button',
  ]);
});
