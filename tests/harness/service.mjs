// Starts `jstrace serve` and `jstrace worker`, and talks to them over HTTP.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeOutcome, start } from '../../demo/jstrace.ts';
import { scratchFolder } from './scratch.mjs';
import { until } from './until.mjs';

export const ADMIN_TOKEN = 'the-admin-token-of-the-tests';
const LIFE_MS = 20 * 60_000;
/** A job must finish this soon after a crash. */
const JOB_MS = 120_000;
const LOOK_MS = 200;

/** A database is the environment and the flags that lead to it. */
export const newSqlite = () => ({ env: { DATABASE_URL: '' }, flags: ['--data', scratchFolder('data')] });
export const newPostgres = (postgres) => ({ env: { DATABASE_URL: postgres.createDatabase() }, flags: [] });

function daemon(command, { database, flags = [], env }) {
  const running = start([command, ...database.flags, ...flags], {
    env: { JSTRACE_ADMIN_TOKEN: ADMIN_TOKEN, ...database.env, ...env },
    limitMs: LIFE_MS,
  });
  return {
    ...running,
    database,
    /** The whole lines of its log so far, parsed. */
    log: () => running.outcome.stderr.split('\n').slice(0, -1).map((line) => JSON.parse(line)),
    stop(signal = 'SIGTERM') {
      running.child.kill(signal);
      return running.finished;
    },
  };
}

export async function startWorker(options) {
  const worker = daemon('worker', options);
  await until(() => worker.outcome.stderr.includes('waiting for work'), () => describeOutcome(worker.outcome), 60_000);
  return worker;
}

/** The caller must `stop()` it. */
export async function startService({ database = newSqlite(), flags = [], env } = {}) {
  const server = daemon('serve', { database, flags: flags.includes('--listen') ? flags : [...flags, '--listen', '0'], env });
  const announced = () => server.outcome.stdout.match(/Listening on (\S+)\n/)?.[1];
  await until(() => announced() ?? server.child.exitCode !== null, () => describeOutcome(server.outcome), 60_000);
  const url = announced() ?? assert.fail(describeOutcome(await server.finished));

  /** `path` is under /api/v1, unless it begins with a slash. `token: null` sends none. */
  function request(path, { token = ADMIN_TOKEN, json, headers, ...options } = {}) {
    return fetch(new URL(path, `${url}/api/v1/`), {
      ...(json && { body: JSON.stringify(json) }),
      ...((json || 'body' in options) && { method: 'POST' }),
      ...options,
      headers: { ...(token && { authorization: `Bearer ${token}` }), ...(json && { 'content-type': 'application/json' }), ...headers },
    });
  }

  /** The answer's JSON. It must have `status`, or by default be a success. */
  async function api(path, { status, ...options } = {}) {
    const response = await request(path, options);
    const text = await response.text();
    assert.ok(status ? response.status === status : response.ok, `${path} gave ${response.status}: ${text}`);
    if (!response.ok) assert.equal(response.headers.get('content-type'), 'application/problem+json');
    return text ? JSON.parse(text) : undefined;
  }

  async function when(id, isSo) {
    let trace;
    const look = async () => {
      const response = await request(`traces/${id}`);
      trace = await response.json();
      // Asking more often would take the processor from the job.
      return (response.ok && isSo(trace)) || sleep(LOOK_MS, false);
    };
    await until(look, () => `${JSON.stringify(trace)}\n${server.outcome.stderr.slice(-2000)}`, JOB_MS);
    return trace;
  }

  return {
    ...server,
    url,
    request,
    api,
    when,
    /** `trace` is a path or bytes. */
    upload: (trace, query = {}, options = {}) =>
      api(`traces?${new URLSearchParams(query)}`, {
        status: 201,
        body: typeof trace === 'string' ? fs.readFileSync(trace) : trace,
        ...options,
      }),
    ended: (id) => when(id, ({ status }) => status !== 'queued' && status !== 'running'),
    download: async (path, options) => Buffer.from(await (await request(path, options)).arrayBuffer()),
  };
}
