// `jstrace proxy`: the traces that it writes, the app that it must not change, and bad input.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import http from 'node:http';
import { describe, test } from 'node:test';
import { checkoutApp, ERROR } from './harness/checkout-app.mjs';
import { jstrace, report } from './harness/commands.mjs';
import { assertShowsBug, exportTest, runExports } from './harness/exports.mjs';
import { click } from './harness/gestures.mjs';
import { startProxy } from './harness/proxy.mjs';
import { scratchFolder } from './harness/scratch.mjs';
import { pageText, serve } from './harness/site.mjs';
import { readTrace } from './harness/traces.mjs';
import { until } from './harness/until.mjs';
import { newVisitor } from './harness/visitor.mjs';

async function behindProxy(t, app) {
  const site = await serve(app);
  t.after(site.close);
  const proxy = await startProxy(site.url);
  t.after(proxy.kill);
  return { site, proxy };
}

async function visit(t, { url }) {
  const page = await newVisitor(t);
  await page.goto(url);
  return page;
}

describe('the proxy', { concurrency: 2 }, () => {
  test('writes a trace that names the app, reduces, and exports a test that needs no proxy', async (t) => {
    const { site, proxy } = await behindProxy(t, checkoutApp);
    await checkoutApp.act(await visit(t, proxy));
    const [trace, ...more] = await proxy.stop();
    assert.deepEqual([readTrace(trace).url, readTrace(trace).warnings, more], [site.url, [], []]);
    assert.ok(!fs.readFileSync(trace, 'utf8').includes(new URL(proxy.url).host));

    const small = trace.replace('trace-1', 'small');
    assert.deepEqual((await report(['reduce', trace, '-o', small])).steps, { before: 4, after: 2 });
    assertShowsBug((await runExports(new Map([['small', await exportTest(small)]]))).get('small'), ERROR);
  });

  test('on Ctrl-C writes a trace for each visit that went on after its last report', async (t) => {
    const { proxy } = await behindProxy(t, checkoutApp);
    const [quiet, persistent] = [await visit(t, proxy), await visit(t, proxy)];
    await checkoutApp.act(persistent);
    await proxy.traces(1);
    await click(persistent, 'Help');
    await click(quiet, 'Help');
    const traces = (await proxy.stop()).map(readTrace);
    assert.deepEqual(traces.map(({ steps, errors }) => [steps.length, errors.length]).sort(), [[1, 0], [4, 1], [5, 1]]);
  });

  test('gives errors in a page and a worker their places in the app’s own text', async (t) => {
    const { proxy } = await behindProxy(t, {
      html: '<button>Throw</button><script>$("button").onclick = () => { new Worker("/w.js"); null.inPage; }</script>',
      files: { '/w.js': '"use strict"; undeclared = 1;' },
    });
    await click(await visit(t, proxy), 'Throw');
    const trace = (await proxy.traces(2)).at(-1);
    const { errors } = await report(['replay', trace]);
    assert.deepEqual([readTrace(trace).errors, errors.length], [errors, 2]);
  });

  test('keeps an app that names itself in full, and caches what only a signed-in person gets', async (t) => {
    let origin;
    const script = () => {
      $('button').onclick = async () => {
        throw new Error(`${library} ${await (await fetch(`${$('body').dataset.api}/who`, { method: 'POST' })).json()}`);
      };
    };
    const html = (response, body) => void response.writeHead(200, { 'content-type': 'text/html' }).end(pageText(body));
    const { site, proxy } = await behindProxy(t, {
      twoOrigins: true,
      files: {
        '/library.js': 'var library = "elsewhere"',
        '/loader.js': `document.write('<script src="{{second origin}}/library.js"></script>')`,
      },
      backend: () => ({
        'GET /': (_, response) => html(response, `<a href="${origin}/enter">Enter</a>`),
        'GET /enter': (_, response) =>
          void response.writeHead(302, { location: `${origin}/home`, 'set-cookie': 'who=ada; Domain=app.example; HttpOnly' }).end(),
        'GET /home': (_, response) =>
          html(response, `<body data-api="${origin}"><button>Who</button><script src="/loader.js"></script><script src="/own.js"></script>`),
        'GET /own.js': ({ headers }, response) =>
          void response.writeHead(headers.cookie ? 200 : 401, { 'content-type': 'text/javascript' }).end(headers.cookie && `(${script})()`),
        'POST /who': ({ headers }) => `${headers.cookie} ${headers.origin === origin}`,
      }),
    });
    ({ origin } = new URL(site.url));
    const page = await visit(t, proxy);
    await page.getByRole('link').click();
    await click(page, 'Who');
    const [trace] = await proxy.traces(1);
    assert.deepEqual([page.url(), page.errors], [`${proxy.url}home`, ['elsewhere who=ada true']]);
    assert.deepEqual(site.hits.filter((hit) => hit === 'GET /own.js').length, 1);
    assert.equal((await report(['replay', trace])).reproduced, true);
  });

  test('passes a page on while it streams, under a policy that trusts only nonces', async (t) => {
    let finish;
    const policy = `<meta http-equiv="content-security-policy" content="default-src 'none'; script-src 'nonce-a' 'strict-dynamic'">`;
    const { proxy } = await behindProxy(t, {
      backend: () => ({
        'GET /'(_, response) {
          response.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': "script-src 'nonce-a' 'strict-dynamic'" });
          response.write(`<!doctype html><meta charset="utf-8">${policy}<p>Early</p>`);
          finish = () => response.end('<script>throw new Error("refused")</script><script nonce="a">throw new Error("late")</script>');
        },
      }),
    });
    const page = await newVisitor(t);
    await page.goto(proxy.url, { waitUntil: 'commit' });
    await page.getByText('Early').waitFor();
    finish();
    const [trace] = await proxy.traces(1);
    assert.deepEqual([page.errors, (await report(['replay', trace])).reproduced], [['late'], true]);
  });

  test('refuses what is not from its own pages, and says when the app is down', async (t) => {
    const { site, proxy } = await behindProxy(t, checkoutApp);
    const { origin } = new URL(proxy.url);
    const [, key] = (await (await fetch(proxy.url, { headers: { 'sec-fetch-dest': 'document' } })).text()).match(/data-key="(\w+)"/);
    const post = async (query, headers) => {
      const response = await fetch(`${origin}/__jstrace/api/v1/batches?${query}`, { method: 'POST', headers, body: '{"a":' });
      return `${response.status} ${await response.text()}`;
    };
    assert.match(await post(`key=${key}`, { origin: 'http://other.example' }), /^403/);
    assert.match(await post('key=earlier', { origin }), /^401 .*earlier run/);
    assert.match(await post(`key=${key}`, { origin }), /^400 the batch is cut off/);
    let status;
    http.get(proxy.url, { headers: { host: 'other.example' } }, (response) => (status = response.resume().statusCode));
    await until(() => status, () => 'an answer');
    assert.equal(status, 403);

    site.close();
    const down = await fetch(proxy.url);
    assert.match(`${down.status} ${await down.text()}`, /^502 .*Check that the app is running/);
    assert.deepEqual(await proxy.stop(), []);
  });

  test('names the cause when it cannot start', async (t) => {
    const { site } = await behindProxy(t, checkoutApp);
    const failure = async (...args) => (await jstrace(['proxy', ...args], { exit: 2, cwd: scratchFolder() })).stderr;
    assert.match(await failure('--upstream', site.url, '--listen', new URL(site.url).host), /cannot listen on .*--listen/);
    assert.match(await failure('--upstream', 'ftp://app.example'), /only http and https/);
    assert.match(await failure('--upstream', site.url, '--listen', '127.0.0.1:0', '-o', import.meta.filename), /cannot be made/);
  });
});
