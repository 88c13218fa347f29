// The npm packages, installed from their tarballs outside the checkout.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { BINARY } from '../demo/jstrace.ts';
import { checkoutApp } from './harness/checkout-app.mjs';
import { recordCheckout } from './harness/checkout-trace.mjs';
import { jstrace } from './harness/commands.mjs';
import { scratchFolder } from './harness/scratch.mjs';
import { startService } from './harness/service.mjs';
import { serve } from './harness/site.mjs';
import { until } from './harness/until.mjs';
import { newVisitor } from './harness/visitor.mjs';

const ROOT = path.join(import.meta.dirname, '..');
const [built, project] = [scratchFolder('packages'), scratchFolder('project')];
const run = (program, args, options) => execFileSync(program, args, { cwd: project, encoding: 'utf8', ...options });

// Packing the debug information would take most of the time.
const stripped = path.join(scratchFolder(), 'jstrace');
run('strip', ['-o', stripped, BINARY]);
run('npx', ['tsx', 'scripts/packages.ts', built], { cwd: ROOT, env: { ...process.env, JSTRACE: stripped } });
fs.writeFileSync(path.join(project, 'package.json'), '{"type":"module"}');
run('npm', ['install', '--offline', '--no-audit', '--no-fund', ...fs.readdirSync(built).map((name) => path.join(built, name))]);

test('npx jstrace reduces a trace', async () => {
  const { steps } = JSON.parse(run('npx', ['--offline', 'jstrace', 'reduce', await recordCheckout(), '--json'], { stdio: 'pipe' }));
  assert.deepEqual(steps, { before: 4, after: 2 });
});

test("the recorder's types take a right call, and refuse a wrong one", () => {
  const check = (call) => {
    fs.writeFileSync(path.join(project, 'app.ts'), `import { report } from 'jstrace-recorder';\n${call};`);
    return spawnSync(path.join(ROOT, 'node_modules/.bin/tsc'), ['app.ts', '--strict', '--noEmit', '--module', 'nodenext'], { cwd: project });
  };
  const right = check("report({ when: 'true' }); window.jstrace?.report(new Error())");
  assert.equal(right.status, 0, String(right.stdout));
  assert.match(String(check('report(7)').stdout), /not assignable/);
});

test("the recorder works from the app's own origin", async (context) => {
  const service = await startService({ flags: ['--workers', '0'] });
  context.after(() => service.stop());
  const [{ key }] = (await service.api('projects')).projects;
  const site = await serve({
    ...checkoutApp,
    html: `<script src="/recorder.js" data-key="${key}" data-server="${service.url}"></script>${checkoutApp.html}`,
    files: { '/recorder.js': fs.readFileSync(path.join(project, 'node_modules/jstrace-recorder/recorder.js')) },
  });
  context.after(site.close);
  await service.api('projects/default', { method: 'PUT', json: { name: 'Shop', origins: [site.url] } });
  const page = await newVisitor(context);
  await page.goto(site.url);
  await checkoutApp.act(page);
  await until(async () => (await service.api('traces')).traces[0]?.steps.before === 4, () => service.outcome.stderr, 60_000);
});

test('bash completes commands with the script that jstrace prints', async () => {
  const { stdout } = await jstrace(['completions', 'bash']);
  const ask = 'COMP_WORDS=(jstrace red); COMP_CWORD=1; _jstrace jstrace red jstrace; echo "${COMPREPLY[*]}"';
  assert.equal(run('bash', ['-c', `${stdout}\n${ask}`]), 'reduce\n');
});
