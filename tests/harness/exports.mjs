// Exports traces as Playwright tests and runs them with Playwright's own runner against the live apps.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { stripVTControlCharacters } from 'node:util';
import { stockLaunchOptions } from './browsers.mjs';
import { jstrace } from './commands.mjs';
import { scratchFolder } from './scratch.mjs';

const RUNNER = createRequire(import.meta.url).resolve('@playwright/test/cli');
const WITNESS = path.join(import.meta.dirname, 'witness.mjs');
const NOT_A_PERSON = /dispatchEvent|force:\s*true|\.route\w*\(/;

/** Returns the source of the exported test. */
export async function exportTest(trace) {
  const file = trace.replace(/\.json$/, '.spec.ts');
  await jstrace(['export', trace, '--format', 'playwright', '-o', file]);
  const source = fs.readFileSync(file, 'utf8');
  assert.doesNotMatch(source, NOT_A_PERSON);
  return source;
}

/**
 * Takes a map of names to sources and gives one of names to `{ status, failure, pageErrors, source }`.
 * They share one runner, whose start costs more than most of the tests.
 */
export async function runExports(sources) {
  const folder = scratchFolder('exports');
  const write = (name, content) => fs.writeFileSync(path.join(folder, name), content);
  const use = { launchOptions: stockLaunchOptions(), actionTimeout: 5000 };
  write('package.json', '{"type":"module"}');
  write('playwright.config.js', `export default ${JSON.stringify({ workers: 1, timeout: 30_000, use })};`);
  for (const [name, source] of sources) {
    write(`${name}.spec.ts`, source.replace(/(['"])@playwright\/test\1/, JSON.stringify(WITNESS)));
  }

  const runner = spawn(process.execPath, [RUNNER, 'test', '--reporter=json'], { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  const [output] = await Promise.all([text(runner.stdout), once(runner, 'close')]);
  const { suites, errors } = JSON.parse(output);
  assert.deepEqual(errors.map((error) => error.message), [], 'Playwright should load every export');
  return new Map(
    suites.map((suite) => {
      const name = path.basename(suite.file, '.spec.ts');
      return [name, { ...resultOf(suite), source: sources.get(name) }];
    }),
  );
}

function resultOf(suite) {
  if (suite.specs.length === 0) return resultOf(suite.suites[0]);
  const [{ annotations, results }] = suite.specs[0].tests;
  return {
    status: results[0].status,
    failure: stripVTControlCharacters(results[0].error?.message ?? ''),
    pageErrors: annotations.filter(({ type }) => type === 'pageerror').map(({ description }) => description),
  };
}

/** The export must fail on its own check, not on a target that it could not find or use. */
export function assertShowsBug(result, message) {
  assert.ok(result, 'there is no export, because an earlier test of this case failed');
  const story = `The export ${result.status}. Page errors: ${result.pageErrors.join('\n')}\n${result.failure}\n${result.source}`;
  assert.equal(result.status, 'failed', story);
  assert.doesNotMatch(result.failure, /^TimeoutError|strict mode violation/, story);
  if (message) assert.ok(result.pageErrors.includes(message), `Expected the page to throw: ${message}\n${story}`);
}
