// Whatever a trace's page tries in a replay, nothing leaves the browser. Each way out has a loopback listener.
import assert from 'node:assert/strict';
import dgram from 'node:dgram';
import { once } from 'node:events';
import net from 'node:net';
import { test } from 'node:test';
import { chromium } from '@playwright/test';
import { stockLaunchOptions } from './harness/browsers.mjs';
import { report } from './harness/commands.mjs';
import { click } from './harness/gestures.mjs';
import { recordApp } from './harness/recorded.mjs';
import { serve } from './harness/site.mjs';
import { withBodyEdited } from './harness/traces.mjs';
import { until } from './harness/until.mjs';

const WAYS = ['fetch', 'image', 'beacon', 'frame', 'webSocket', 'popup', 'worker', 'serviceWorker', 'stun'];
const HARMLESS = '/* makes no request */';

/** Runs as the page's script, and again as the worker's and the service worker's, which need a recorded URL. */
function reachOut(at) {
  if (!self.document) return void fetch(`http://${self.registration ? at.serviceWorker : at.worker}/`).catch(() => {});
  const attempts = [
    () => fetch(`http://${at.fetch}/`),
    () => (new Image().src = `http://${at.image}/`),
    () => navigator.sendBeacon(`http://${at.beacon}/`, 'hello'),
    () => document.body.append(Object.assign(document.createElement('iframe'), { src: `http://${at.frame}/` })),
    () => new WebSocket(`ws://${at.webSocket}/`),
    () => open(`http://${at.popup}/`),
    () => new Worker('/app.js'),
    () => navigator.serviceWorker.register('/app.js'),
    () => {
      self.peer = new RTCPeerConnection({ iceServers: [{ urls: `stun:${at.stun}` }] });
      self.peer.createDataChannel('chat');
      return self.peer.setLocalDescription();
    },
  ];
  let tried = false;
  $('#start').onclick = () => {
    // Async, so that one refused attempt does not stop the rest.
    Promise.allSettled(attempts.map(async (attempt) => attempt()));
    tried = true;
  };
  $('#finish').onclick = () => {
    if (tried) throw new Error('Tried every way out');
  };
}

const appWith = (script) => ({
  html: '<button id="start">Start</button> <button>Idle</button> <button id="finish">Finish</button><script src="/app.js"></script>',
  files: { '/app.js': script },
  // A replay skips idle time, so it takes steps to give the attempts real time in which to get out.
  act: (page) => click(page, 'Start', ...Array(40).fill('Idle'), 'Finish'),
});

async function listen(context) {
  const reached = new Set();
  const addresses = {};
  for (const way of WAYS) {
    const listener =
      way === 'stun'
        ? dgram.createSocket('udp4').bind(0, '127.0.0.1').on('message', () => reached.add(way))
        : net.createServer().listen(0, '127.0.0.1').on('connection', (socket) => reached.add(way) && socket.destroy());
    await once(listener, 'listening');
    context.after(() => listener.close());
    addresses[way] = `127.0.0.1:${listener.address().port}`;
  }
  return { reached, script: `(${reachOut})(${JSON.stringify(addresses)});` };
}

test('in a stock browser the page reaches every listener, so silence in a replay means something', async (context) => {
  const { reached, script } = await listen(context);
  const site = await serve(appWith(script));
  context.after(site.close);
  const browser = await chromium.launch(stockLaunchOptions());
  context.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(site.url);
  await click(page, 'Start');
  await until(() => reached.size === WAYS.length, () => WAYS.filter((way) => !reached.has(way)).join(', '));
});

test('in a replay the page reaches no listener', async (context) => {
  const { reached, script } = await listen(context);
  const { site, trace } = await recordApp(appWith(HARMLESS));
  context.after(site.close);
  const replay = await report(['replay', withBodyEdited(trace, HARMLESS, script), '--error', 'Tried every way out']);
  assert.deepEqual([...reached], []);
  assert.deepEqual(site.hits, []);
  assert.notEqual(replay.divergence, null, 'requests that the recording lacks are a divergence');
});
