// A visit with a polling timer and a socket, at a length that a test can afford. `make bench` has longer ones.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { recordSample, stretch } from '../scripts/bench/long-visit.ts';
import { jstrace, report } from './harness/commands.mjs';
import { scratchFolder } from './harness/scratch.mjs';

test('gives the same few steps in one browser and in three, with only the traffic that they use', async () => {
  const trace = path.join(scratchFolder(), 'trace.json');
  fs.writeFileSync(trace, JSON.stringify(stretch(await recordSample(trace), 80)));
  for (const jobs of ['1', '3']) {
    const { descriptions, output } = await report(['reduce', trace, '--jobs', jobs]);
    assert.deepEqual(descriptions, ['Pin', 'Empty the bin', 'Print'].map((name) => `Click the "${name}" button`));
    const { exchanges, sockets, bodies } = JSON.parse(fs.readFileSync(output));
    assert.deepEqual(exchanges.map(({ url }) => new URL(url).pathname), ['/', '/app.js']);
    assert.equal(Object.keys(bodies).length, 2);
    assert.deepEqual(sockets.map(({ messages }) => messages), [[]]);
  }
});

test('refuses to work with no browser at all', async () => {
  const { stderr } = await jstrace(['reduce', 'trace.json', '--jobs', '0'], { exit: 2 });
  assert.match(stderr, /--jobs/);
});
