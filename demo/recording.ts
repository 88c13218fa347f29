// Records a visit: `jstrace record` opens the browser, and Playwright attaches to it and plays the user.
import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium, type Browser, type Page } from '@playwright/test';
import { describeOutcome, start, type Options, type Outcome, type Running } from './jstrace.js';

const STARTUP_LIMIT_MS = 30_000;
const STARTUP_POLL_MS = 50;
const ACTION_LIMIT_MS = 10_000;

export interface Recording extends Options {
  url: string;
  /** Where the trace is written. */
  trace: string;
  flags?: string[];
  viewport?: string;
}

/** Plays `visit` while jstrace records, then ends the recording as Ctrl-C would. */
export async function recordVisit(recording: Recording, visit: (page: Page) => Promise<void>): Promise<Outcome> {
  const { url, trace, flags = [], viewport = '1280x720' } = recording;
  const port = await freePort();
  const args = ['record', url, '-o', trace, '--headless', '--viewport', viewport, '--debug-port', `${port}`, ...flags];
  const recorder = start(args, recording);
  let browser: Browser | undefined;
  try {
    const endpoint = `http://127.0.0.1:${port}`;
    const { origin } = new URL(url);
    await Promise.race([untilShowing(endpoint, origin, recorder), endedEarly(recorder)]);
    browser = await chromium.connectOverCDP(endpoint);
    const pages = browser.contexts().flatMap((context) => context.pages());
    const page = pages.find((open) => open.url().startsWith(origin)) ?? pages[0];
    if (!page) throw new Error(`the recording browser has no page for ${url}`);
    page.setDefaultTimeout(ACTION_LIMIT_MS);
    await page.waitForURL((shown) => shown.origin === origin);
    await visit(page);
  } finally {
    recorder.child.kill('SIGINT');
    await recorder.finished;
    await browser?.close();
  }
  if (recorder.outcome.code !== 0) throw new Error(describeOutcome(recorder.outcome));
  return recorder.outcome;
}

async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Attaching only once the app's page is there keeps Playwright out of the recorder's set-up. */
async function untilShowing(endpoint: string, origin: string, { child }: Running): Promise<void> {
  const deadline = Date.now() + STARTUP_LIMIT_MS;
  while (Date.now() < deadline && child.exitCode === null) {
    const targets = await fetch(`${endpoint}/json/list`).then(
      (response) => response.json() as Promise<{ url: string }[]>,
      () => [],
    );
    if (targets.some((target) => target.url.startsWith(origin))) return;
    await sleep(STARTUP_POLL_MS);
  }
  throw new Error(`jstrace record did not open ${origin}`);
}

async function endedEarly({ finished }: Running): Promise<never> {
  throw new Error(describeOutcome(await finished));
}
