// What the recorder writes for a record of IndexedDB, a replay must read back as it was.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from '../recorder-js/node_modules/devalue/src/index.js';
import { encodeRecord } from '../recorder-js/src/records.ts';

test('a record that JSON can hold is JSON', () => {
  const record = ['key', { text: 'key', list: [1, 1, null, true] }];
  assert.deepEqual(JSON.parse(encodeRecord(record).json), record);
});

test('any other comes back from devalue', () => {
  const cycle = {};
  cycle.self = cycle;
  const bytes = new Uint8Array([0, 1, 2, 3, 254, 255]);
  const views = [bytes.buffer, bytes.subarray(2), new Int16Array(bytes.buffer, 2, 1), new DataView(bytes.buffer, 1, 2)];
  for (const value of [undefined, NaN, -0, -Infinity, Infinity, 7n, new Date(5), /a/gi, new Set([1]), new Map([[[1], [2]]]), cycle, views]) {
    assert.deepEqual(parse(encodeRecord([1, value]).devalue), [1, value]);
  }
});

test('a blob is refused', () => assert.throws(() => encodeRecord([1, new Blob([])]), /Blob/));
