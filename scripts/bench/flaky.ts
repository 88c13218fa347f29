// An app whose bug shows every other time, by the one random value that a replay leaves alone: a blob's address.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { describeOutcome, start } from '../../demo/jstrace.ts';
import { recordVisit } from '../../demo/recording.ts';
import { printHead, printRow } from './table.ts';
import type { Reduction } from './traces.ts';

const ROUNDS = 5;
const PAGE = `<!doctype html><button>Help</button> <button onclick="file = null">Clear</button>
<button onclick="if (/[0-7]$/.test(window.URL.createObjectURL(new Blob()))) return; file.name">Save</button>
<script>let file = { name: 'notes' }</script>`;

export async function benchFlakyApp(): Promise<void> {
  const server = http.createServer((_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-flaky-'));
  const [url, trace] = [`http://127.0.0.1:${(server.address() as AddressInfo).port}/`, path.join(folder, 'trace.json')];
  for (let hasThrown = false; !hasThrown;) {
    await recordVisit({ url, trace }, async (page) => {
      page.on('pageerror', () => (hasThrown = true));
      for (const name of ['Help', 'Help', 'Clear', 'Help', 'Help', 'Help', 'Save']) await page.getByText(name).click();
      await page.waitForTimeout(250);
    });
  }
  server.close();

  printHead('Steps (2 is shortest)', 'Replays', 'Reported');
  for (let round = 0; round < ROUNDS; round += 1) {
    const outcome = await start(['reduce', trace, '--json']).finished;
    if (outcome.code !== 0) throw new Error(describeOutcome(outcome));
    const { steps, replays, warnings } = JSON.parse(outcome.stdout) as Reduction & { warnings: string[] };
    printRow(steps.after, replays, /\d+ of \d+/.exec(warnings.join())?.[0] ?? 'nothing');
    if (steps.after !== 2) process.exitCode = 1;
  }
  fs.rmSync(folder, { recursive: true });
}
