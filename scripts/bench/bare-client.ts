// The least that a DevTools client must do to open a page in a fresh context and send it input.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';

export interface Call {
  method: string;
  params: object;
}

interface Message {
  id?: number;
  method?: string;
  params: { requestId: string; request: { url: string } };
  result?: Record<string, string>;
}

/** `answers` has the parameters of `Fetch.fulfillRequest` by address. Returns the seconds of each round. */
export async function timeBareClient(
  chrome: string,
  flags: string[],
  url: string,
  answers: Map<string, object>,
  calls: Call[],
  rounds: number,
): Promise<number[]> {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-floor-'));
  // A page's WebSocket goes past `Fetch`, and meets this.
  const deadEnd = net.createServer((socket) => socket.destroy());
  await once(deadEnd.listen(0, '127.0.0.1'), 'listening');
  const own = [`--user-data-dir=${profile}`, `--proxy-server=127.0.0.1:${(deadEnd.address() as net.AddressInfo).port}`];
  const child = spawn(chrome, [...flags, ...own], { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] });
  const waiting = new Map<number | string | undefined, (result: Record<string, string>) => void>();
  let [lastId, unread] = [0, ''];
  const call = (sessionId: string | undefined, method: string, params: object = {}): Promise<Record<string, string>> =>
    new Promise((resolve) => {
      waiting.set(++lastId, resolve);
      (child.stdio[3] as Writable).write(`${JSON.stringify({ id: lastId, sessionId, method, params })}\0`);
    });
  (child.stdio[4] as Readable).setEncoding('utf8').on('data', (text: string) => {
    const frames = (unread + text).split('\0');
    unread = frames.pop() ?? '';
    for (const { id, method, params, result } of frames.map((frame) => JSON.parse(frame) as Message)) {
      waiting.get(id ?? method)?.(result ?? {});
      if (method !== 'Fetch.requestPaused') continue;
      const answer = answers.get(params.request.url) ?? { responseCode: 404 };
      void call(undefined, 'Fetch.fulfillRequest', { ...answer, requestId: params.requestId });
    }
  });

  await call(undefined, 'Fetch.enable');
  const seconds: number[] = [];
  while (seconds.length < rounds) {
    const started = performance.now();
    const { browserContextId } = await call(undefined, 'Target.createBrowserContext');
    const { targetId } = await call(undefined, 'Target.createTarget', { url: 'about:blank', browserContextId });
    const { sessionId } = await call(undefined, 'Target.attachToTarget', { targetId, flatten: true });
    // The overlay spares a mouse move the wait for a frame.
    await Promise.all(['Page', 'DOM', 'Overlay'].map((domain) => call(sessionId, `${domain}.enable`)));
    const loaded = new Promise((resolve) => waiting.set('Page.loadEventFired', resolve));
    await Promise.all([call(sessionId, 'Page.navigate', { url }), loaded]);
    for (const { method, params } of calls) await call(sessionId, method, params);
    void call(undefined, 'Target.disposeBrowserContext', { browserContextId });
    seconds.push((performance.now() - started) / 1000);
  }
  void call(undefined, 'Browser.close');
  await once(child, 'exit');
  deadEnd.close();
  fs.rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  return seconds;
}
