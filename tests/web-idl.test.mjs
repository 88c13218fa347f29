// The committed table of reflected attributes is what the installed Web IDL gives.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { test } from 'node:test';

const ROOT = new URL('..', import.meta.url);

test('the table of reflected attributes is current', () => {
  const derived = execFileSync(process.execPath, ['--import', 'tsx', 'scripts/web-idl.ts'], { cwd: ROOT, encoding: 'utf8' });
  const committed = fs.readFileSync(new URL('slicer/page/platform/dom/reflected.ts', ROOT), 'utf8');
  assert.equal(committed, derived, 'run: make web-idl');
});
