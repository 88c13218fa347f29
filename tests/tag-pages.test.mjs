// Pages that only the person's browser has seen, and apps that the script tag must not harm.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { describe, test } from 'node:test';
import { chromium } from '@playwright/test';
import { fullChromium } from './harness/browsers.mjs';
import { checkoutApp, ERROR } from './harness/checkout-app.mjs';
import { report } from './harness/commands.mjs';
import { click } from './harness/gestures.mjs';
import { pageText } from './harness/site.mjs';
import { serveTagged } from './harness/tagged.mjs';
import { readTrace } from './harness/traces.mjs';
import { until } from './harness/until.mjs';
import { newVisitor } from './harness/visitor.mjs';

async function open(t, app, prepare) {
  const [site, page] = await Promise.all([serveTagged(app), newVisitor(t)]);
  await prepare?.(page, site);
  await page.goto(site.startUrl);
  return { site, page };
}

async function assertReplays({ site, page }) {
  const [trace] = await site.traces(1);
  const { reproduced, errors, divergence } = await report(['replay', trace]);
  assert.deepEqual([errors.map(({ message }) => message), reproduced, divergence], [page.errors, true, null]);
  return readTrace(trace);
}

describe('the script tag', { concurrency: 3 }, () => {
  for (const caching of ['private', 'no-store']) {
    test(`keeps a page that is served once, as ${caching}, without what its scripts did`, async (t) => {
      const html = pageText(`<ul class="plain"><li>Ada &amp; Co</li><li id="gone">Gone</li></ul><template><b>Row</b></template>
        <script>
          $('ul').className += ' lively'; $('#gone').remove(); $('li').firstChild.data += '!';
          $('ul').append($('template').content.cloneNode(true)); document.write('<p>Written</p>');
        </script>
        <table><td>Cell</table> <button onclick="throw new Error(document.body.innerHTML.replace(/<script[^]*script>/, ''))">Show</button>`);
      const headers = { 'content-type': 'text/html', 'cache-control': caching };
      const visit = await open(t, { backend: () => ({ 'GET /': (_, response) => void response.writeHead(200, headers).end(html) }) });
      await click(visit.page, 'Show');
      const { errors } = await assertReplays(visit);
      assert.equal(errors[0].place === null, caching === 'no-store');
      assert.deepEqual(visit.site.hits.filter((hit) => hit === 'GET /'), ['GET /']);
    });
  }

  test('records input in frames that have no tag', async (t) => {
    const visit = await open(t, {
      html: '<iframe id="served" src="/frame.html"></iframe> <iframe id="made"></iframe> <button>Send</button>',
      files: { '/frame.html': '<!--no tag--><input>' },
      script: () => {
        $('#made').contentDocument.body.innerHTML = '<input>';
        $('button').onclick = () => {
          throw new Error([0, 1].map((index) => frames[index].document.querySelector('input').value).join());
        };
      },
    });
    for (const name of ['served', 'made']) {
      const frame = await (await visit.page.$(`#${name}`)).contentFrame();
      await until(() => frame.evaluate(() => 'jstrace' in window), () => `the recorder in ${name}`);
      await frame.click('input');
      await visit.page.keyboard.type(name);
    }
    await click(visit.page, 'Send');
    await assertReplays(visit);
    assert.deepEqual(visit.page.errors, ['served,made']);
  });

  test('records a worker that imports the recorder', async (t) => {
    let service;
    const work = async () => postMessage([await (await fetch('/rate')).json(), Math.random(), Date.now()].join());
    const visit = await open(t, {
      html: '<button>Start</button>',
      script: () => {
        $('button').onclick = () => (new Worker('/worker.js').onmessage = ({ data }) => { throw new Error(data); });
      },
      onService: (origin) => (service = origin),
      backend: () => ({
        'GET /rate': () => 1.25,
        'GET /worker.js': (_, response) =>
          void response.writeHead(200, { 'content-type': 'text/javascript' }).end(`importScripts('${service}/recorder.js'); (${work})()`),
      }),
    });
    await click(visit.page, 'Start');
    assert.deepEqual((await assertReplays(visit)).warnings, []);
    assert.match(visit.page.errors[0], /^1.25,/);
  });

  test('carries a visit on through the back-forward cache', async (t) => {
    const site = await serveTagged({
      html: '<a href="/next.html" style="display: block; height: 50px">Next</a>',
      files: { '/next.html': 'Next' },
      script: () => {
        addEventListener('pageshow', ({ persisted }) => persisted && console.log('restored'));
        addEventListener('keydown', () => null.field);
      },
    });
    const browser = await chromium.launch({ executablePath: fullChromium(), ignoreDefaultArgs: ['--disable-back-forward-cache'] });
    t.after(() => browser.close());
    const page = await browser.newPage();
    await page.goto(site.startUrl);
    await Promise.all([page.waitForURL('**/next.html'), page.mouse.click(20, 20)]);
    // Playwright's own `goBack` waits for a load that never comes.
    const session = await page.context().newCDPSession(page);
    const { entries } = await session.send('Page.getNavigationHistory');
    const restored = page.waitForEvent('console', (message) => message.text() === 'restored');
    await session.send('Page.navigateToHistoryEntry', { entryId: entries.at(-2).id });
    await restored;
    await page.keyboard.press('Escape');

    const [trace] = await site.traces(1);
    assert.deepEqual(readTrace(trace).steps.map(({ action }) => action.type), ['click', 'history', 'press']);
    assert.match(readTrace(trace).warnings.join(), /back-forward cache/);
    assert.equal((await report(['replay', trace])).reproduced, true);
  });

  test('does without the APIs that a browser lacks', async (t) => {
    const strip = () => {
      for (const name of 'navigation Navigation CompressionStream PerformanceObserver IDBFactory EventSource WebSocket'.split(' ')) delete window[name];
      const blocked = () => { throw new DOMException('Blocked', 'SecurityError'); };
      for (const name of ['localStorage', 'sessionStorage']) Object.defineProperty(window, name, { get: blocked });
    };
    const app = { ...checkoutApp, files: { '/note.js': 'window.$ = 0' } };
    const visit = await open(t, app, (page) => page.addInitScript(strip));
    await checkoutApp.act(visit.page);
    const { warnings } = await assertReplays(visit);
    assert.deepEqual(visit.page.errors, [ERROR]);
    assert.match(warnings.join(), /could not start in this browser.*PerformanceObserver/);
  });

  test('is inert but callable in a browser that is too old', async (t) => {
    const { site, page } = await open(t, checkoutApp, (page) => page.addInitScript(() => delete String.prototype.toWellFormed));
    await page.evaluate(() => jstrace.report());
    await checkoutApp.act(page);
    await page.reload();
    assert.deepEqual([page.errors, site.relay.batches], [[ERROR], []]);
  });

  test('lets the app end an endless answer, and hear of its own failed request', async (t) => {
    let closed;
    const { page } = await open(t, {
      backend: () => ({
        'GET /tail'(_, response) {
          closed = once(response, 'close');
          response.writeHead(200).write('one\n');
        },
        'GET /broken': (_, response) => void response.destroy(),
      }),
      script: async () => {
        addEventListener('unhandledrejection', ({ reason }) => (document.title = reason.name));
        for await (const _ of (await fetch('/tail')).body) break;
        fetch('/broken');
      },
    });
    await until(async () => (await page.title()) === 'TypeError', () => 'the app’s listener');
    await closed;
  });

  const bulkyApp = {
    html: '<button>Load</button>',
    files: { '/bulk.txt': 'bulk '.repeat(1e6) },
    script: () => {
      $('button').onclick = async () => {
        for (let count = 0; count < 14; count++) {
          await (await fetch('/bulk.txt')).text();
          await new Promise((resolve) => setTimeout(resolve, 200));
        }
        document.title = 'Loaded';
      };
    },
  };
  for (const [cause, answer] of Object.entries({
    'the service answered 413': (response) => response.writeHead(413).end(),
    'too much is waiting for the service': (response) => response.destroy(),
    'the visit has reached its limit': (response) => response.writeHead(202).end(),
  })) {
    test(`stops when ${cause}, and gives the app its own fetch back`, async (t) => {
      const warnings = [];
      const { page } = await open(t, bulkyApp, (page, { relay }) => {
        relay.answer = answer;
        page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()));
        return page.addInitScript(() => (window.ownFetch = fetch));
      });
      await click(page, 'Load');
      await until(async () => warnings.length > 0 && (await page.title()) === 'Loaded', () => 'the stop', 60_000);
      assert.deepEqual([warnings, page.errors], [[`jstrace has stopped recording this page: ${cause}`], []]);
      assert.ok(await page.evaluate(() => (jstrace.report(), fetch === ownFetch)));
    });
  }
});
