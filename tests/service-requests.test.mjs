// What the service lets in, what it refuses, and how it lists. No worker runs here.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { after, before, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { recordCheckout, variantOf, withError } from './harness/checkout-trace.mjs';
import { jstrace } from './harness/commands.mjs';
import { onBothDatabases } from './harness/databases.mjs';
import { startService } from './harness/service.mjs';
import { until } from './harness/until.mjs';

const trace = await recordCheckout();
const bytes = fs.readFileSync(trace);
const openapi = JSON.parse(fs.readFileSync(new URL('../docs/openapi.json', import.meta.url)));
const NO_WORKER = ['--workers', '0'];

function* guardedRoutes(id) {
  for (const [path, operations] of Object.entries(openapi.paths))
    for (const [method, { security }] of Object.entries(operations))
      if (!security) yield [method.toUpperCase(), path.replace('{id}', id).replace(/\{\w+\}/, '0')];
}

onBothDatabases(({ create, query }) => {
  let service;
  before(async () => {
    const flags = [...NO_WORKER, '--max-upload', '1', '--uploads-per-minute', '100'];
    service = await startService({ database: create(), flags });
  });
  after(() => service.stop());

  test('every guarded route answers 401 to no token, a wrong one, a revoked one and a public key', async () => {
    const { id } = await service.upload(trace);
    const revoked = await service.api('tokens', { json: { name: 'Gone', admin: true } });
    await service.api('me', { token: revoked.token });
    await service.api(`tokens/${revoked.id}`, { method: 'DELETE' });
    const { projects } = await service.api('projects');
    const routes = [...guardedRoutes(id)];
    assert.ok(routes.length > 20);
    for (const token of [null, 'wrong', revoked.token, projects[0].key])
      for (const [method, path] of routes) await service.api(path, { method, token, status: 401 });
  });

  test('a share link reads one trace and does nothing else, until it is revoked', async () => {
    const [{ id }, other] = [await service.upload(trace), await service.upload(trace)];
    const share = await service.api(`traces/${id}/shares`, { method: 'POST' });
    const token = new URL(share.url).hash.replace('#share=', '');
    assert.deepEqual(await service.download(`traces/${id}/original`, { token }), bytes);
    for (const [method, path] of guardedRoutes(other.id)) await service.api(path, { method, token, status: 403 });
    for (const [method, path] of guardedRoutes(id))
      if (method !== 'GET' || path.endsWith('/shares')) await service.api(path, { method, token, status: 403 });
    await service.api(`traces/${id}/shares/${share.id}`, { method: 'DELETE' });
    await service.api(`traces/${id}`, { token, status: 401 });
  });

  test('only admins manage tokens and projects, and no secret is stored or logged', async () => {
    const { token } = await service.api('tokens', { json: { name: 'QA' } });
    const { id } = await service.upload(trace, {}, { token });
    await service.api('tokens', { token, json: { name: 'More', admin: true }, status: 403 });
    await service.api('projects/default', { token, method: 'PUT', json: { name: 'Mine' }, status: 403 });
    const { url } = await service.api(`traces/${id}/shares`, { token, method: 'POST' });
    const kept = `${query(service.database, 'SELECT * FROM tokens; SELECT * FROM shares;')} ${service.outcome.stderr}`;
    assert.match(kept, /QA/);
    for (const secret of [token, url]) assert.ok(!kept.includes(secret.slice(-32)));
  });

  test('a body that is no trace is refused with the cause, and leaves nothing', async () => {
    const before = await service.api('traces');
    const form = new FormData();
    form.set('file', new Blob([bytes]));
    for (const [body, status, cause] of [
      ['', 400, /is empty/],
      [bytes.subarray(0, 900), 400, /cut off/],
      [gzipSync(bytes).subarray(0, 300), 400, /cut off/],
      ['<html>', 400, /HTML page/],
      [form, 400, /is a form/],
      ['{"log":{"entries":[]}}', 422, /HAR file/],
      ['{"version":99}', 422, /version 99/],
      ['['.repeat(100_000), 422, /nested deeper/],
      [variantOf(trace, { url: 'file:///trace.html' }), 422, /url/],
      [Buffer.alloc(20 << 20, ' '), 413, /limit of 1 MiB/],
      [new Blob([Buffer.alloc(2 << 20, ' ')]).stream(), 413, /limit of 1 MiB/],
      [gzipSync(Buffer.alloc(80 << 20, ' ')), 413, /once unpacked/],
    ])
      assert.match((await service.api('traces', { body, duplex: 'half', status })).detail, cause);
    for (const [search, cause] of [
      ['wehn=x', /wehn/],
      ['error=a&when=b', /only one/],
      ['reaches=app.js', /file and a line/],
      ['level=deep', /coarse-dom/],
      ['project=none', /No project/],
    ])
      assert.match((await service.api(`traces?${search}`, { body: bytes, status: 422 })).detail, cause);
    assert.deepEqual(await service.api('traces'), before);
  });

  test('a trace with a byte-order mark or in UTF-16 is taken', async () => {
    for (const encoding of ['utf8', 'utf16le']) {
      const { id } = await service.upload(Buffer.from(`\ufeff${bytes}`, encoding));
      assert.deepEqual(await service.download(`traces/${id}/original`), bytes);
    }
  });

  test('all other refusals are problem details too', async () => {
    await service.api('nothing', { status: 404 });
    await service.api('traces/%00%27', { status: 404 });
    await service.api('traces', { method: 'PUT', status: 405 });
    await service.api('traces?status=lost', { status: 400 });
    await service.api('traces?limit=0', { status: 422 });
    await service.api('projects', { json: { name: 'Shop', origins: ['https://*.shop.example'] }, status: 422 });
    await service.api('projects', { json: { name: 'Shop', tracker: { kind: 'github', url: 'javascript:1' } }, status: 422 });
  });

  test('too many uploads get 429 and a time to wait, for that token alone', async (context) => {
    const strict = await startService({ database: service.database, flags: [...NO_WORKER, '--uploads-per-minute', '1'] });
    context.after(() => strict.stop());
    const { token } = await strict.api('tokens', { json: { name: 'Eager' } });
    await strict.upload(trace, {}, { token });
    const refused = await strict.request('traces', { token, body: bytes });
    assert.equal(refused.status, 429);
    assert.ok(refused.headers.get('retry-after') > 0);
    await strict.upload(trace);
  });

  test('lists are paged, grouped by error, and filtered by status, app and text', async () => {
    const [url, app] = ['https://lists.example/cart', 'https://lists.example'];
    const project = await service.api('projects', { json: { name: 'Lists', origins: [`${app}/`] } });
    const ids = [];
    for (const message of ['No row 1', `Größe "100%" \0 isn't_set`, 'No row 22'])
      ids.unshift((await service.upload(withError(trace, message, { url }))).id);
    ids.unshift((await service.upload(variantOf(trace, { url, errors: [] }))).id);
    const [calm, lastRow, odd, firstRow] = ids;
    const list = (filter) => service.api(`traces?${new URLSearchParams({ app, ...filter })}`);
    const found = async (filter) => (await list(filter)).traces.map(({ id }) => id);

    const page = await list({ limit: 3 });
    assert.equal(page.traces[0].project, project.id);
    assert.deepEqual(page.traces.map(({ id }) => id), [calm, lastRow, odd]);
    assert.deepEqual(await found({ cursor: page.next }), [firstRow]);
    assert.equal((await list({ limit: 4 })).next, null);
    assert.deepEqual(await found({ status: 'not_reproduced' }), [calm]);
    assert.deepEqual(await found({ text: 'NO ROW', status: 'queued' }), [lastRow, firstRow]);
    for (const text of ['GRÖ', '"100%"', '%', '_', "n't_", '\0']) assert.deepEqual(await found({ text }), [odd], text);
    for (const text of ['row OR size', 'No%22', "'; DROP TABLE traces; --"]) assert.deepEqual(await found({ text }), [], text);

    const groups = async () => (await service.api(`groups?app=${app}`)).groups.map(({ traces, latest }) => [traces, latest.id]);
    assert.deepEqual(await groups(), [[1, calm], [2, lastRow], [1, odd]]);
    assert.deepEqual(await found({ group: page.traces[1].group }), [lastRow, firstRow]);
    await service.api(`traces/${lastRow}/reductions`, { json: { when: 'location.hash' } });
    assert.deepEqual(await groups(), [[1, calm], [1, lastRow], [1, odd], [1, firstRow]]);
    assert.deepEqual(await found({ text: 'location.hash' }), [lastRow]);
    assert.match((await service.api(`traces/${lastRow}?reduction=1`)).message, /took its place/);
    assert.ok((await service.api('apps')).apps.includes(app));
    assert.match(String(await service.download('/metrics', { token: null })), /^jstrace_traces\{status="not_reproduced"\} 1$/m);
  });

  test('the first token is made once, traces expire by age, and a newer schema is refused', async (context) => {
    const options = { database: create(), flags: [...NO_WORKER, '--keep-days', '30'], env: { JSTRACE_ADMIN_TOKEN: '' } };
    const first = await startService(options);
    context.after(() => first.stop());
    assert.match(first.url, /^http:\/\/127\.0\.0\.1:/);
    const [token] = first.outcome.stdout.match(/jst_\w+/);
    const [old, young] = [await first.upload(trace, {}, { token }), await first.upload(trace, {}, { token })];
    assert.equal((await first.stop()).code, 0);
    const age = (id, days) => `UPDATE traces SET created = created - ${days * 86_400_000} WHERE id = '${id}';`;
    query(options.database, age(old.id, 31) + age(young.id, 29));

    const second = await startService(options);
    context.after(() => second.stop());
    assert.doesNotMatch(second.outcome.stdout, /jst_/);
    await until(() => second.outcome.stderr.includes('deleted old traces'), () => second.outcome.stderr);
    assert.deepEqual((await second.api('traces', { token })).traces.map(({ id }) => id), [young.id]);
    await second.stop();

    query(options.database, 'UPDATE jstrace_migrations SET version = 9999 WHERE version = 1;');
    const { stderr } = await jstrace(['serve', '--listen', '0', ...options.database.flags], { env: options.database.env, exit: 2 });
    assert.match(stderr, /newer jstrace/);
  });
});
