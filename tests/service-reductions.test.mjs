// A trace's way through the service, from its upload to its deletion.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import Ajv from 'ajv/dist/2020.js';
import { ERROR } from './harness/checkout-app.mjs';
import { recordCheckout, variantOf } from './harness/checkout-trace.mjs';
import { jstrace, report } from './harness/commands.mjs';
import { onBothDatabases } from './harness/databases.mjs';
import { scratchFolder } from './harness/scratch.mjs';
import { ADMIN_TOKEN, startService, startWorker } from './harness/service.mjs';

const trace = await recordCheckout();
const openapi = JSON.parse(fs.readFileSync(new URL('../docs/openapi.json', import.meta.url)));
const schemas = new Ajv({ strict: false, validateFormats: false }).addSchema(openapi, 'api');
const assertIs = (name, value) =>
  assert.ok(schemas.validate(`api#/components/schemas/${name}`, value), `${name}: ${schemas.errorsText()}`);

onBothDatabases(({ kind, create, query }) => {
  let service, worker, uploaded, events;
  before(async () => {
    // The worker starts only once the stream is open, so that the stream sees all.
    service = await startService({ database: create(), flags: ['--workers', '0'] });
    uploaded = await service.upload(gzipSync(fs.readFileSync(trace)), { name: 'checkout' });
    const stream = await service.request(`traces/${uploaded.id}/progress`);
    await service.api(`traces/${uploaded.id}/reduced`, { status: 409 });
    worker = await startWorker({ database: service.database });
    events = [...(await stream.text()).matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data));
  });
  after(() => Promise.all([service.stop(), worker.stop()]));

  test('the progress stream goes from queued to reduced, and ends', async () => {
    assert.deepEqual([...new Set(events.map(({ status }) => status))], ['queued', 'running', 'reduced']);
    const state = await service.api(`traces/${uploaded.id}`);
    assert.deepEqual(events.at(-1), state);
    assertIs('Trace', state);
    assert.deepEqual(state.steps, { before: 4, after: 2 });
    assert.equal(state.url, `${service.url}/traces/${uploaded.id}`);
    assert.equal(uploaded.url, state.url);
  });

  test('the original comes back byte for byte, and the result replays', async () => {
    assert.deepEqual(await service.download(`traces/${uploaded.id}/original`), fs.readFileSync(trace));
    const reduced = path.join(scratchFolder(), 'reduced.json');
    fs.writeFileSync(reduced, await service.download(`traces/${uploaded.id}/reduced`));
    assert.deepEqual((await report(['replay', reduced])).steps, { total: 2, ran: 2 });
    const exported = await service.download(`traces/${uploaded.id}/export?format=playwright`);
    assert.equal(String(exported), (await jstrace(['export', reduced])).stdout);
  });

  test('the details hold the steps, their pictures and targets, and why one needs the other', async () => {
    const details = await service.api(`traces/${uploaded.id}/details`);
    assertIs('Details', details);
    assert.deepEqual(details.steps.map(({ description }) => description), ['Click the "Coupon" button', 'Click the "Pay" button']);
    assert.deepEqual(details.visit.map(({ kept }) => kept), [false, true, false, true]);
    const [coupon, pay] = details.steps.map(({ target }) => target);
    assert.ok(coupon.left + coupon.width <= pay.left && pay.width > 0.01 && pay.width < 0.1, JSON.stringify([coupon, pay]));
    assert.ok(details.dependences.some(({ step, on }) => step === 2 && on === 1));
    for (const number of [...details.steps.map(({ screenshot }) => screenshot), details.lastScreenshot])
      assert.equal((await service.download(`traces/${uploaded.id}/screenshots/${number}`)).readUInt16BE(), 0xffd8);
  });

  test("nothing of a trace is served as a page of the service's origin", async () => {
    for (const file of ['original', 'reduced', 'export', 'export?format=markdown', 'details', 'screenshots/0']) {
      const { headers, body } = await service.request(`traces/${uploaded.id}/${file}`);
      await body.cancel();
      assert.doesNotMatch(headers.get('content-type'), /html|xml|script/);
      assert.equal(headers.get('x-content-type-options'), 'nosniff');
      assert.match(headers.get('content-security-policy'), /^sandbox;/);
    }
  });

  test('the report for the tracker has the steps, the error and the link', async () => {
    const tracker = { kind: 'gitlab', url: 'https://gitlab.example/shop/web' };
    await service.api('projects/default', { method: 'PUT', json: { name: 'Shop', tracker } });
    const share = await service.api(`traces/${uploaded.id}/shares`, { method: 'POST' });
    assertIs('NewShare', share);
    const { title, markdown, newIssueUrl } = share.report;
    for (const part of [ERROR, '2. Click the "Pay" button', '1280x720', share.url]) assert.ok(markdown.includes(part), part);
    const form = new URL(newIssueUrl);
    assert.equal(form.pathname, '/shop/web/-/issues/new');
    assert.deepEqual([...form.searchParams], [['issue[title]', title], ['issue[description]', markdown]]);
  });

  if (kind === 'sqlite')
    test('upload prints a link, which replay, reduce and export take for a file', async () => {
      const cwd = scratchFolder();
      const withToken = { cwd, env: { JSTRACE_TOKEN: ADMIN_TOKEN } };
      const { stdout } = await jstrace(['upload', trace, '--server', service.url, '--share', '--wait', '--error', 'Café'], withToken);
      const shared = stdout.trim();
      const [page, id] = shared.match(/^.*\/traces\/(\w+)/);
      assert.deepEqual((await report(['replay', shared])).steps, { total: 2, ran: 2 });
      assert.match((await jstrace(['export', page], withToken)).stdout, /Coupon/);
      assert.deepEqual((await report(['reduce', page], withToken)).steps, { before: 4, after: 2 });
      assert.deepEqual(fs.readdirSync(cwd), [`trace-${id}.reduced.json`]);

      const forAnother = { exit: 2, env: { JSTRACE_TOKEN: ADMIN_TOKEN, JSTRACE_SERVER: 'https://jstrace.example' } };
      assert.match((await jstrace(['replay', page], forAnother)).stderr, /needs a token/);
      assert.match((await jstrace(['replay', service.url], { exit: 2 })).stderr, /not the link to a trace/);
      await service.api(`traces/${id}`, { method: 'DELETE' });
      assert.match((await jstrace(['replay', page], { ...withToken, exit: 2 })).stderr, /no such trace/);
    });

  test('a later reduction with another symptom leaves the earlier result', async () => {
    const again = (json) => service.api(`traces/${uploaded.id}/reductions`, { json, status: 201 });
    assert.equal((await again({ when: 'document.title === "Never"' })).reduction, 2);
    assert.equal((await service.ended(uploaded.id)).status, 'not_reproduced');
    assert.match((await service.api(`traces/${uploaded.id}/details`)).errors[0], new RegExp(ERROR));
    await again({ when: 'not (valid' });
    const failed = await service.ended(uploaded.id);
    assert.deepEqual([failed.status, failed.tries], ['failed', 1]);
    assert.match(failed.message, /^when: SyntaxError/);
    assert.equal((await service.api(`traces/${uploaded.id}?reduction=1`)).status, 'reduced');
    assert.equal(JSON.parse(await service.download(`traces/${uploaded.id}/reduced?reduction=1`)).steps.length, 2);
  });

  test('a body is stored once, and goes with the last trace that has it', async () => {
    const count = (table) => Number(query(service.database, `SELECT count(*) FROM ${table};`)[0][0]);
    const bytes = variantOf(trace, { errors: [] });
    const other = await service.upload(bytes);
    assert.match((await service.api(`traces/${other.id}`)).message, /no uncaught error/);
    assert.equal(count('bodies'), 1);
    await service.api(`traces/${uploaded.id}`, { method: 'DELETE', status: 204 });
    await service.api(`traces/${uploaded.id}`, { status: 404 });
    assert.deepEqual(await service.download(`traces/${other.id}/original`), bytes);
    await service.api(`traces/${other.id}`, { method: 'DELETE' });
    assert.deepEqual(['bodies', 'files', 'reductions', 'shares', 'error_groups'].map(count), [0, 0, 0, 0, 0]);
  });
});
