// `make demo`: records a long visit to a buggy shop, stops the shop's server, reduces the trace and exports a test.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { serveShop } from './app/server.js';
import { BINARY } from './jstrace.js';
import { recordVisit } from './recording.js';
import { visitShop } from './visit.js';

const out = path.relative('.', path.join(import.meta.dirname, 'out'));
const trace = path.join(out, 'trace.json');
const reduced = path.join(out, 'trace.reduced.json');
const spec = path.join(out, 'bug.spec.ts');
fs.mkdirSync(path.resolve(out), { recursive: true });

const shop = await serveShop();
try {
  console.log(`Recording a long visit to the coffee shop at ${shop.url}`);
  await recordVisit({ url: shop.url, trace }, async (page) => {
    const { name, message } = await visitShop(page);
    console.log(`The visit ended in ${name}: ${message}`);
  });
} finally {
  shop.stop();
}
console.log("The shop's server is stopped. From here on there is only the trace.");

show('reduce', trace);
show('export', reduced, '--format', 'playwright', '-o', spec);
console.log(`\n${fs.readFileSync(spec, 'utf8')}`);

function show(...args: string[]): void {
  console.log(`\n$ jstrace ${args.join(' ')}`);
  const { status } = spawnSync(BINARY, args, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
