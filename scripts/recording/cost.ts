// Measures what the script tag adds to a page's script time, beside @rrweb/record on the same visit.
// Usage: CORPUS=/path [RUNS=5] tsx cost.ts [CASE...]
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Browser } from '@playwright/test';
import { type Case, corpus, playSession, withTags } from './corpus.ts';
import { startProxy } from './daemons.ts';

const RUNS = Number(process.env['RUNS'] ?? 5);
/** Long enough for each recorder to send what it still holds. */
const LAST_BATCH_MS = 5200;

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-'));
const read = (file: string): string => fs.readFileSync(new URL(file, import.meta.url), 'utf8');
const recorders: Record<string, string> = {
  none: '',
  jstrace: await builtRecorder(),
  rrweb: `${read('../../node_modules/@rrweb/record/umd/record.min.js')}\n${read('rrweb-sender.js')}`,
};

/** Serves each recorder, and takes whatever it sends. A real service would spend the machine on reductions. */
const sink = http.createServer((request, response) => {
  const script = recorders[path.basename(request.url ?? '', '.js')];
  const headers = { 'access-control-allow-origin': '*', 'content-type': 'text/javascript' };
  request.resume().on('end', () => response.writeHead(script === undefined ? 202 : 200, headers).end(script));
});
await once(sink.listen(0, '127.0.0.1'), 'listening');
const origin = `http://127.0.0.1:${(sink.address() as AddressInfo).port}`;

async function builtRecorder(): Promise<string> {
  const proxy = await startProxy('http://localhost', path.join(scratch, 'traces'));
  const text = await (await fetch(new URL('/__jstrace/recorder.js', proxy.url))).text();
  await proxy.stop();
  return text;
}

/** Milliseconds of the main thread's own processor time: in scripts, and in all that it did for the page. */
async function measure(browser: Browser, bug: Case): Promise<{ script: number; thread: number }> {
  const [site, page] = await Promise.all([corpus.serve(bug), browser.newPage({ viewport: corpus.VIEWPORT })]);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  await playSession(page, bug, site.url);
  await page.waitForTimeout(LAST_BATCH_MS);
  const { metrics } = await session.send('Performance.getMetrics');
  await page.close();
  site.close();
  const millis = (wanted: string): number => 1000 * (metrics.find(({ name }) => name === wanted)?.value ?? Number.NaN);
  return { script: millis('ScriptDuration'), thread: millis('TaskDuration') - millis('DevToolsCommandDuration') };
}

const median = (values: number[]): number =>
  values.toSorted((one, other) => one - other)[values.length >> 1] ?? Number.NaN;

for (const name of ['jstrace', 'rrweb'])
  console.log(`${name}: ${gzipSync(recorders[name] ?? '', { level: 9 }).length} bytes gzipped`);
console.log(
  '\n| Case | Script time | jstrace | rrweb | Main thread | jstrace | rrweb |\n|---|---|---|---|---|---|---|',
);
const browser = await corpus.launch();
for (const bug of await corpus.loadCases(process.argv.slice(2))) {
  const variants = await Promise.all(
    Object.keys(recorders).map(async (name) => ({
      bug: await withTags(bug, `<script src="${origin}/${name}.js"></script>`, origin, path.join(scratch, name)),
      runs: [] as Awaited<ReturnType<typeof measure>>[],
    })),
  );
  // In turns, so that a change in the machine's speed meets all alike.
  for (let run = 0; run < RUNS; run++)
    for (const variant of variants) variant.runs.push(await measure(browser, variant.bug));
  const cells = (['script', 'thread'] as const).flatMap((kind) => {
    const [plain = 0, ...recorded] = variants.map(({ runs }) => median(runs.map((run) => run[kind])));
    const added = (time: number): string =>
      `${(time - plain).toFixed(0)} ms, ${(100 * (time / plain - 1)).toFixed(1)}%`;
    return [`${plain.toFixed(0)} ms`, ...recorded.map(added)];
  });
  console.log(`| ${[bug.name, ...cells].join(' | ')} |`);
}
await browser.close();
sink.close();
fs.rmSync(scratch, { recursive: true });
