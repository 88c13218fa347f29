// What makes the script tag ask for a trace, and that the trace shows the same symptom in a replay.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { checkoutApp, ERROR } from './harness/checkout-app.mjs';
import { report } from './harness/commands.mjs';
import { assertShowsBug, exportTest, runExports } from './harness/exports.mjs';
import { click } from './harness/gestures.mjs';
import { serveTagged } from './harness/tagged.mjs';
import { readTrace } from './harness/traces.mjs';
import { until } from './harness/until.mjs';
import { newVisitor } from './harness/visitor.mjs';

async function open(t, app) {
  const [site, page] = await Promise.all([serveTagged(app), newVisitor(t)]);
  await page.goto(site.startUrl);
  return { site, page };
}

const asks = ({ relay }) => relay.batches.map((batch) => JSON.parse(batch).ask).filter(Boolean);

// Most of their time is the service's wait for late batches.
describe('the script tag', { concurrency: 3 }, () => {
  test('describes each kind of error as a replay does, and reports the first three', async (t) => {
    const { site, page } = await open(t, {
      html: '<button>Throw</button> <button id="inline" onclick="missing()">Inline</button>',
      script: () => {
        class Unnamed extends Error {}
        const again = () => null.field;
        const throwers = [
          again,
          again,
          () => { throw new Unnamed('two: parts\nand lines'); },
          () => { throw Object.assign(new Error('renamed'), { name: 'Refusal' }); },
          () => { throw new RangeError(); },
          () => { throw 'a text'; },
          () => { throw { code: 7 }; },
          () => document.querySelector('>'),
          () => new XMLHttpRequest().open('no method', '/'),
          () => new Function('return undefined.field')(),
          async () => { await Promise.resolve(); throw new Error('rejected'); },
          () => void fetch('http://'),
          () => { throw new Error('handled'); },
          () => jstrace.report(),
        ];
        addEventListener('error', (event) => event.message.includes('handled') && event.preventDefault());
        $('button').onclick = () => throwers.forEach((thrower, index) => setTimeout(thrower, 30 * index));
      },
    });
    await click(page, 'Inline', 'Throw');
    const last = (await site.traces(4)).find((file) => !readTrace(file).symptom);
    const { errors } = await report(['replay', last]);
    assert.equal(errors.length, 13);
    assert.deepEqual(readTrace(last).errors, errors);
    assert.deepEqual(asks(site).map(({ error }) => error?.description.split(':')[0]), ['ReferenceError', 'TypeError', 'Unnamed', undefined]);
  });

  test('reports a condition', async (t) => {
    const { site, page } = await open(t, {
      html: '<button>Help</button> <button id="empty">Empty</button> <p>Total</p>',
      script: () => {
        $('#empty').onclick = () => ($('p').remove(), jstrace.report({ when: '!document.querySelector("p")' }));
      },
    });
    await click(page, 'Help', 'Empty');
    const [trace] = await site.traces(1);
    const { reproduced, errors } = await report(['replay', trace]);
    assert.deepEqual([readTrace(trace).symptom.type, reproduced, errors], ['when', true, []]);
  });

  test('reports a caught error, which replays and exports as if it were uncaught', async (t) => {
    const { site, page } = await open(t, {
      html: '<button>Save</button>',
      script: () => {
        $('button').onclick = () => {
          try {
            JSON.parse('{');
          } catch (error) {
            jstrace.report(error);
          }
        };
      },
    });
    await click(page, 'Save');
    const [trace] = await site.traces(1);
    assert.deepEqual(page.errors, []);
    assert.equal((await report(['replay', trace])).reproduced, true);

    await page.close();
    const results = await runExports(new Map([['caught', await exportTest(trace)]]));
    assertShowsBug(results.get('caught'), readTrace(trace).errors[0].message);
    assert.equal(new Set(site.relay.batches.map((batch) => JSON.parse(batch).visit)).size, 1);
  });

  test('reports an error of another origin that the browser hides, as any error', async (t) => {
    const { site, page } = await open(t, {
      twoOrigins: true,
      html: '<button>Throw</button> <script src="{{second origin}}/library.js"></script>',
      files: { '/library.js': () => ($('button').onclick = () => null.field) },
    });
    await click(page, 'Throw');
    const { symptom, warnings } = readTrace((await site.traces(1))[0]);
    assert.deepEqual(symptom, { type: 'error', text: '' });
    assert.match(warnings[0], /lacks http.*library.js: its origin is not among the listed origins/);
    assert.match(warnings[1], /crossorigin/);
  });

  test('reports from a tab that is closed at once', async (t) => {
    const { site, page } = await open(t, checkoutApp);
    await checkoutApp.act(page);
    await page.close({ runBeforeUnload: true });
    const [trace] = await site.traces(1);
    const { reproduced, errors, steps } = await report(['replay', trace]);
    assert.deepEqual([reproduced, errors[0].message, steps.total], [true, ERROR, 4]);
  });

  test('keeps its batches through an outage and a reload, out of the app’s sight', async (t) => {
    const site = await serveTagged(checkoutApp);
    const page = await newVisitor(t);
    site.relay.answer = (response) => response.writeHead(503).end();
    await page.goto(site.startUrl);
    await checkoutApp.act(page);
    await until(() => site.relay.batches.length > 1, () => 'a second try');
    await page.reload();
    assert.equal(await page.evaluate(() => sessionStorage.length), 0);
    site.relay.answer = undefined;
    const [trace] = await site.traces(1);
    assert.deepEqual([readTrace(trace).warnings, page.errors], [[], [ERROR]]);
    assert.equal((await report(['replay', trace])).reproduced, true);
  });
});
