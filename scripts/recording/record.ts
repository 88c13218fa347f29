// Records the corpus in a stock browser, for its `accept.mjs --keep FOLDER` to judge.
// Usage: CORPUS=/path tsx record.ts proxy|tag FOLDER [CASE...]
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Page } from '@playwright/test';
import { type Case, corpus, playSession, withTags } from './corpus.ts';
import { startProxy, startService } from './daemons.ts';

/** A trace names its origin, and this is where `accept.mjs` will serve the case. */
const portOf = ({ name }: Case): number =>
  20_000 + (createHash('sha256').update(name).digest().readUInt16BE() % 10_000);

/** Where nothing throws, the person or the app must say that the bug has struck. */
async function reportCondition(page: Page, { symptom: { when } }: Case): Promise<void> {
  if (when) await page.evaluate(`jstrace.report(${JSON.stringify({ when })})`);
}

async function throughProxy(bug: Case, page: Page, scratch: string): Promise<Buffer> {
  const site = await corpus.serve(bug, portOf(bug));
  const proxy = await startProxy(site.url, scratch);
  try {
    await playSession(page, bug, proxy.url);
    await reportCondition(page, bug);
  } finally {
    await proxy.stop();
    site.close();
  }
  return proxy.lastTrace();
}

async function withTagAlone(bug: Case, page: Page, scratch: string): Promise<Buffer> {
  const service = await startService(`http://127.0.0.1:${portOf(bug)}`, path.join(scratch, 'data'));
  const tag = `<script src="${service.url}/recorder.js" data-key="${service.key}"></script>`;
  const site = await corpus.serve(await withTags(bug, tag, service.url, scratch), portOf(bug));
  try {
    await playSession(page, bug, site.url);
    await reportCondition(page, bug);
    return await service.traceWith(bug.symptom.error ?? bug.symptom.when?.trim().split(/\s/)[0] ?? '');
  } finally {
    await service.stop();
    site.close();
  }
}

const [way, folder = '', ...names] = process.argv.slice(2);
const record = { proxy: throughProxy, tag: withTagAlone }[way ?? ''];
if (!record || !folder) throw new Error('Usage: record.ts proxy|tag FOLDER [CASE...]');

const browser = await corpus.launch();
for (const bug of await corpus.loadCases(names)) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-'));
  const page = await browser.newPage({ viewport: corpus.VIEWPORT });
  // Given no file, `accept.mjs` would record the case itself and pass it. It refuses an empty one.
  const trace = await record(bug, page, scratch).catch((error: Error) => {
    console.log(`${bug.name}: not recorded: ${error.message}`);
    return '';
  });
  fs.mkdirSync(path.join(folder, bug.name), { recursive: true });
  fs.writeFileSync(path.join(folder, bug.name, 'trace.json'), trace);
  await page.close();
  fs.rmSync(scratch, { recursive: true });
}
await browser.close();
