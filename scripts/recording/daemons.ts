// The two commands that take a recorder's batches.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeOutcome, type Running, start } from '../../demo/jstrace.ts';

const TOKEN = 'the-token-of-a-measurement';
const LIMIT_MS = 120_000;

export interface Daemon {
  url: string;
  stop(): Promise<unknown>;
}

async function eventually<Found>(
  look: () => Promise<Found | undefined> | Found | undefined,
  { outcome }: Running,
): Promise<Found> {
  for (const deadline = Date.now() + LIMIT_MS; Date.now() < deadline && outcome.code === null; await sleep(100)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(describeOutcome(outcome));
}

const stopperOf = (running: Running) => (): Promise<unknown> => (running.child.kill('SIGINT'), running.finished);

export async function startProxy(upstream: string, folder: string): Promise<Daemon & { lastTrace(): Buffer }> {
  const running = start(['proxy', '--upstream', upstream, '--listen', '127.0.0.1:0', '-o', folder]);
  return {
    url: await eventually(() => /Open (\S+)/.exec(running.outcome.stderr)?.[1], running),
    stop: stopperOf(running),
    lastTrace() {
      const file = Array.from(running.outcome.stdout.matchAll(/^Wrote (.+\.json):/gm)).at(-1)?.[1];
      if (!file) throw new Error(describeOutcome(running.outcome));
      return fs.readFileSync(file);
    },
  };
}

interface Listed {
  id: string;
  symptom?: string;
}

/** It reduces nothing. `traceWith` gives the trace whose symptom holds a text. */
export async function startService(
  origin: string,
  folder: string,
): Promise<Daemon & { key: string; traceWith(text: string): Promise<Buffer> }> {
  const running = start(['serve', '--listen', '0', '--workers', '0', '--data', folder], {
    env: { JSTRACE_ADMIN_TOKEN: TOKEN, DATABASE_URL: '' },
  });
  const url = await eventually(() => /Listening on (\S+)\n/.exec(running.outcome.stdout)?.[1], running);
  const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' };
  const ask = (path: string, options?: RequestInit): Promise<Response> =>
    fetch(new URL(`/api/v1/${path}`, url), { headers, ...options });
  const project = await ask('projects', {
    method: 'POST',
    body: JSON.stringify({ name: 'Corpus', origins: [origin] }),
  });
  return {
    url: new URL(url).origin,
    key: ((await project.json()) as { key: string }).key,
    stop: stopperOf(running),
    async traceWith(text) {
      const holdsText = ({ symptom }: Listed): unknown => symptom?.includes(text);
      const find = async (): Promise<Listed | undefined> =>
        ((await (await ask('traces')).json()) as { traces: Listed[] }).traces.find(holdsText);
      const { id } = await eventually(find, running);
      return Buffer.from(await (await ask(`traces/${id}/original`)).arrayBuffer());
    },
  };
}
