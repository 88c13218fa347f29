// The committed model of the built-ins is what the installed declarations give.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { test } from 'node:test';

const ROOT = new URL('..', import.meta.url);

test('the model of the built-ins is current', () => {
  const derived = execFileSync(process.execPath, ['--import', 'tsx', 'scripts/api-model/run.ts'], { cwd: ROOT, encoding: 'utf8' });
  assert.ok(fs.readFileSync(new URL('analyzer/src/api/model.txt', ROOT), 'utf8') === derived, 'run: make api-model');
});
