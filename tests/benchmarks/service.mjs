// `make bench-service`: many uploaders at once, and lists at two sizes, on both databases. Reads memory from /proc.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { recordCheckout, variantOf, withError } from '../harness/checkout-trace.mjs';
import { querySqlite } from '../harness/databases.mjs';
import { startPostgres } from '../harness/postgres.mjs';
import { newPostgres, newSqlite, startService } from '../harness/service.mjs';
import { readTrace } from '../harness/traces.mjs';

const UPLOADS = 100;
const BODY_BYTES = 4 << 20;
const [FEW, MANY] = [1000, 100_000];
const ROUNDS = 101;
const flags = ['--workers', '0', '--uploads-per-minute', '1000000'];

const trace = await recordCheckout();
const digestOf = (bytes) => createHash('sha256').update(bytes).digest('hex');
const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];

async function inParallel(count, lanes, work) {
  let next = 0;
  const lane = async () => {
    while (next < count) await work(next++);
  };
  await Promise.all(Array.from({ length: lanes }, lane));
}

/** Each trace has a body of its own, which does not pack well. */
async function upload(database, uploaders) {
  const service = await startService({ database, flags });
  const sent = new Map();
  await inParallel(UPLOADS, uploaders, async () => {
    const own = { base64: randomBytes((BODY_BYTES / 4) * 3).toString('base64') };
    const bytes = variantOf(trace, { bodies: { ...readTrace(trace).bodies, own } });
    sent.set((await service.upload(bytes)).id, digestOf(bytes));
  });
  const peak = fs.readFileSync(`/proc/${service.child.pid}/status`, 'utf8').match(/VmHWM:\s*(\d+)/)[1] / 1024;
  await service.stop('SIGKILL');

  const restarted = await startService({ database, flags });
  let whole = 0;
  for (const [id, digest] of sent) whole += digestOf(await restarted.download(`traces/${id}/original`)) === digest;
  await restarted.stop();
  assert.equal(whole, UPLOADS);
  return peak;
}

/** `FEW` are uploaded, in 100 groups of 5 apps. The rest are copies of their rows, in groups of their own. */
async function filled({ create, query }, size) {
  const service = await startService({ database: create(), flags });
  const word = (number) => [...String(number)].map((digit) => 'abcdefghij'[digit]).join('');
  await inParallel(FEW, 4, (index) => {
    const url = `https://app${index % 5}.example/`;
    return service.upload(withError(trace, `Cannot read ${word(index % 100)} of undefined`, { url }), { name: `upload ${index}.` });
  });
  const copies = `WITH RECURSIVE copies (n) AS (SELECT 1 WHERE ${size > FEW} UNION ALL SELECT n + 1 FROM copies WHERE n + 1 < ${size / FEW})`;
  query(
    service.database,
    `UPDATE traces SET status = CASE WHEN name LIKE '%77.' THEN 'failed' ELSE 'reduced' END;
     UPDATE reductions SET status = (SELECT status FROM traces WHERE id = trace);
     ${copies} INSERT INTO traces (id, project, name, url, app, steps, created, reduction, status, error_group, search)
       SELECT id || n, project, name, url, app, steps, created, 1, 'reduced', error_group || n, replace(search, 'upload', 'copy')
       FROM copies, traces ORDER BY n, serial;
     ${copies} INSERT INTO reductions (trace, number, symptom, method, status, tries, replays, created)
       SELECT trace || n, 1, symptom, method, 'reduced', 1, 0, created FROM copies, reductions;
     INSERT INTO error_groups SELECT error_group, min(app), count(*), max(serial) FROM traces
       WHERE length(error_group) > 16 GROUP BY error_group;`,
  );
  if (service.database.env.DATABASE_URL) query(service.database, 'VACUUM ANALYZE traces, reductions, error_groups;');
  assert.deepEqual(query(service.database, 'SELECT count(*) FROM traces;'), [[String(size)]]);
  return service;
}

async function compareLists(kind, database) {
  const services = [await filled(database, FEW), await filled(database, MANY)];
  const [{ group }] = (await services[0].api('traces?status=failed')).traces;
  for (const [name, path] of [
    ['First page', 'traces'],
    ['A page near the end', 'traces?cursor=500'],
    ['Groups', 'groups'],
    ['Groups of one app', 'groups?app=https://app3.example'],
    ['One group', `traces?group=${group}`],
    ['One app', 'traces?app=https://app3.example'],
    ['A rare status', 'traces?status=failed'],
    ['Common text', 'traces?text=cannot read'],
    ['Rare text', 'traces?text=upload 123.'],
    ['Text that none has', 'traces?text=timeout'],
    ['Apps', 'apps'],
  ]) {
    const times = [[], []];
    for (let round = 0; round < ROUNDS; round += 1)
      for (const [index, service] of services.entries()) {
        const began = performance.now();
        await service.api(path);
        times[index].push(performance.now() - began);
      }
    const [few, many] = times.map(median);
    console.log(`| ${kind} | ${name} | ${few.toFixed(1)} | ${many.toFixed(1)} | ${(many / few).toFixed(2)} |`);
  }
  await Promise.all(services.map((service) => service.stop()));
}

const postgres = await startPostgres();
const databases = Object.entries({
  SQLite: { create: newSqlite, query: querySqlite },
  Postgres: { create: () => newPostgres(postgres), query: ({ env }, sql) => postgres.query(env.DATABASE_URL, sql) },
});
try {
  console.log(`${UPLOADS} uploads of ${BODY_BYTES >> 20} MiB, then kill -9. All come back whole, or this fails.\n`);
  console.log('| Database | Peak MiB, 2 uploaders | Peak MiB, 50 uploaders | Ratio |\n|---|---|---|---|');
  for (const [kind, { create }] of databases) {
    const [two, fifty] = [await upload(create(), 2), await upload(create(), 50)];
    console.log(`| ${kind} | ${two.toFixed(0)} | ${fifty.toFixed(0)} | ${(fifty / two).toFixed(2)} |`);
  }
  console.log(`\n| Database | List | ms at ${FEW} | ms at ${MANY} | Ratio |\n|---|---|---|---|---|`);
  for (const [kind, database] of databases) await compareLists(kind, database);
} finally {
  await postgres.close();
}
