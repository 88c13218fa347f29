// Whatever dies in the middle of a job, the job ends once, and the original is whole.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { recordCheckout } from './harness/checkout-trace.mjs';
import { onBothDatabases } from './harness/databases.mjs';
import { startPostgres } from './harness/postgres.mjs';
import { descendantsOf, processes } from './harness/processes.mjs';
import { scratchFolder } from './harness/scratch.mjs';
import { newPostgres, startService, startWorker } from './harness/service.mjs';
import { withBodyEdited } from './harness/traces.mjs';
import { until } from './harness/until.mjs';

const trace = await recordCheckout();

async function started(context, start, options) {
  const daemon = await start(options);
  context.after(() => daemon.stop('SIGKILL'));
  return daemon;
}

/** Freezes the job's process once its first page is open, so that it cannot end before the test has struck. */
async function midJob(daemon) {
  let family;
  const hasPage = () => (family = descendantsOf(daemon.child.pid)).some(({ command }) => command.includes('--type=renderer'));
  await until(hasPage, () => daemon.outcome.stderr, 60_000);
  const job = family.find(({ parent }) => parent === daemon.child.pid);
  process.kill(job.pid, 'SIGSTOP');
  const chrome = family.find(({ parent, command }) => parent === job.pid && command.includes('--remote-debugging-pipe'));
  return { family, job, chrome, thaw: () => process.kill(job.pid, 'SIGCONT') };
}

const allGone = (family) => {
  const left = () => processes().filter(({ pid }) => family.some((member) => member.pid === pid));
  return until(() => left().length === 0, () => JSON.stringify(left()));
};

async function assertReduced(service, id, tries) {
  const ended = await service.ended(id);
  assert.deepEqual([ended.status, ended.steps.after, ended.tries], ['reduced', 2, tries], ended.message ?? undefined);
  assert.deepEqual(await service.download(`traces/${id}/original`), fs.readFileSync(trace));
}

const finishedBy = (...daemons) =>
  daemons.flatMap((daemon) => daemon.log().filter(({ message }) => message === 'finished a reduction').map(({ span }) => span.trace));

onBothDatabases(
  ({ create }) => {
    test('after kill -9 and a restart', async (context) => {
      const first = await started(context, startService, { database: create() });
      const { id } = await first.upload(trace);
      const { family, thaw } = await midJob(first);
      thaw();
      await first.stop('SIGKILL');
      await allGone(family);
      await assertReduced(await started(context, startService, { database: first.database }), id, 2);
    });

    test('after Chrome is killed, and then a graceful stop, which costs no try', async (context) => {
      const first = await started(context, startService, { database: create() });
      const { id } = await first.upload(trace);
      const { chrome, family, thaw } = await midJob(first);
      // The whole group, because a distribution's Chrome can be a script around the real one.
      process.kill(-chrome.pid, 'SIGKILL');
      thaw();
      await allGone(family);
      const second = await midJob(first);
      assert.equal((await first.stop()).code, 0);
      await allGone(second.family);
      await assertReduced(await started(context, startService, { database: first.database }), id, 2);
    });

    test('two workers share the jobs, and finish each once', async (context) => {
      const service = await started(context, startService, { database: create(), flags: ['--workers', '0'] });
      const workers = await Promise.all([0, 1].map(() => started(context, startWorker, { database: service.database })));
      const ids = [];
      for (let count = 0; count < 4; count += 1) ids.push((await service.upload(trace, { when: 'false' })).id);
      for (const id of ids) assert.equal((await service.ended(id)).tries, 1);
      await Promise.all(workers.map((worker) => worker.stop()));
      assert.deepEqual(finishedBy(...workers).sort(), ids.sort());
    });
  },
  { concurrency: true },
);

test('on Postgres', { concurrency: true }, (suite) =>
  Promise.all([
    suite.test('a job ends after the database has been away, and requests meanwhile get 503', async (context) => {
      const postgres = await startPostgres();
      context.after(postgres.close);
      const service = await started(context, startService, { database: newPostgres(postgres) });
      const { id } = await service.upload(trace);
      const { family } = await midJob(service);
      await postgres.stop();
      await Promise.all([service.api('/healthz', { status: 503 }), service.upload(trace, {}, { status: 503 })]);
      await allGone(family);
      await postgres.start();
      await assertReduced(service, id, 2);
      await service.api('/healthz');
    }),

    suite.test('a worker that wakes up after its lease has gone to another writes nothing', async (context) => {
      const postgres = await startPostgres();
      context.after(postgres.close);
      const service = await started(context, startService, { database: newPostgres(postgres), flags: ['--workers', '0'] });
      const sleeper = await started(context, startWorker, { database: service.database });
      const { id } = await service.upload(trace);
      const { thaw, family } = await midJob(sleeper);
      sleeper.child.kill('SIGSTOP');
      thaw();
      const other = await started(context, startWorker, { database: service.database });
      await assertReduced(service, id, 2);
      const result = await service.api(`traces/${id}`);
      sleeper.child.kill('SIGCONT');
      await allGone(family);
      await Promise.all([sleeper.stop(), other.stop()]);
      assert.deepEqual([finishedBy(sleeper), finishedBy(other)], [[], [id]]);
      assert.deepEqual(await service.api(`traces/${id}`), result);
    }),
  ]),
);

test('the limits of a job', { concurrency: true }, (suite) => {
  const failure = async (context, flags, script, before) => {
    const service = await started(context, startService, { flags });
    await before?.(service);
    const { id } = await service.upload(withBodyEdited(trace, 'let coupon', `${script}; let coupon`));
    const { status, message, tries } = await service.ended(id);
    assert.equal(status, 'failed', message);
    await until(() => descendantsOf(service.child.pid).length === 0, () => 'the job to be gone');
    return `${tries}: ${message}`;
  };
  return Promise.all([
    suite.test('time', async (context) => {
      assert.match(await failure(context, ['--job-seconds', '3'], 'for (;;)'), /^1: .*limit of 3 s/);
    }),
    suite.test('memory', async (context) => {
      const hoard = 'for (const kept = []; kept.length < 40; ) kept.push(new Uint8Array(64 << 20).fill(1)); for (;;)';
      const fitsWithoutIt = async (service) => assertReduced(service, (await service.upload(trace)).id, 1);
      const flags = ['--job-memory', '2000', '--timeout', '100'];
      assert.match(await failure(context, flags, hoard, fitsWithoutIt), /^1: .*limit of 2000 MiB/);
    }),
    suite.test("tries, with a Chrome that never starts and is told none of the worker's secrets", async (context) => {
      const chrome = path.join(scratchFolder(), 'chrome');
      fs.writeFileSync(chrome, '#!/bin/sh\necho "token: ${JSTRACE_ADMIN_TOKEN:-none}" >&2\n', { mode: 0o755 });
      assert.match(await failure(context, ['--chrome', chrome], ''), /^5: It was tried 5 times.*token: none/);
    }),
  ]);
});

test('a page in a job reads no file of the machine', async (context) => {
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, 'private.js'), 'self.hasRead = true;');
  const attempt = `const file = ${JSON.stringify(`file://${folder}/private.js`)};
    fetch(file).then(() => (self.hasRead = true), () => (self.wasRefused = true));
    document.head.append(Object.assign(document.createElement('script'), { src: file }));`;
  const service = await started(context, startService, {});
  const when = 'self.wasRefused && !self.hasRead';
  const { id } = await service.upload(withBodyEdited(trace, 'let coupon', `${attempt} let coupon`), { when, strategy: 'search' });
  assert.equal((await service.ended(id)).status, 'reduced');
});
