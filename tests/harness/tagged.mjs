// Serves an app whose owner has added the script tag, with `jstrace serve` behind it.
//
// The tag names a relay, which passes all on to the service, keeps what the page sent, and can play an outage.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { after } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { scratchFolder } from './scratch.mjs';
import { startService } from './service.mjs';
import { serve } from './site.mjs';
import { until } from './until.mjs';

let starting;
const closers = [];
after(async () => {
  closers.forEach((close) => close());
  await (await starting)?.stop();
});

/** `app.tagAttributes` go on the tag. A page that holds `<!--no tag-->` gets none. `app.onService` gets its origin. */
export async function serveTagged(app) {
  const service = await (starting ??= startService({ flags: ['--workers', '0', '--reports-per-minute', '1000'] }));
  const relay = await startRelay(service.url);
  let tag;
  const site = await serve({ ...app, onResponse: (response) => addTag(response, tag, relay.origin) });
  closers.push(site.close);
  const { origin } = new URL(site.url);
  const { key } = await service.api('projects', { json: { name: origin, origins: [origin] } });
  app.onService?.(relay.origin);
  tag = `<script src="${relay.origin}/recorder.js" data-key="${key}" ${app.tagAttributes ?? ''}></script>`;

  const listed = async () => (await service.api(`traces?app=${origin}`)).traces.toReversed();
  return Object.assign(site, {
    relay,
    startUrl: new URL(app.startPath ?? '/', site.url).href,
    /** Waits until the service has so many traces of this app, and gives them as files. */
    async traces(count) {
      await until(async () => (await listed()).length >= count, () => `${count} traces\n${service.outcome.stderr.slice(-1500)}`, 30_000);
      const download = async ({ id }) => {
        const file = path.join(scratchFolder('tag'), 'trace.json');
        fs.writeFileSync(file, await service.download(`traces/${id}/original`));
        return file;
      };
      return Promise.all((await listed()).map(download));
    },
  });
}

async function startRelay(service) {
  /** `answer(response)` takes the service's place for batches, while it is set. */
  const relay = { batches: [], answer: undefined };
  const server = http.createServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = await buffer(request);
    if (method === 'POST') relay.batches.push(String(body[0] === 0x1f ? gunzipSync(body) : body));
    if (method === 'POST' && relay.answer) return relay.answer(response.setHeader('access-control-allow-origin', '*'));
    const passed = http.request(new URL(url, service), { method, headers, agent: false }, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    passed.on('error', () => response.destroy()).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  closers.push(() => server.close().closeAllConnections());
  return Object.assign(relay, { origin: `http://127.0.0.1:${server.address().port}` });
}

/** Does to a page what docs/recording.md asks of its owner. */
function addTag(response, tag, service) {
  const { writeHead, end } = response;
  let isPage = false;
  response.writeHead = (status, headers = {}) => {
    isPage = headers['content-type']?.startsWith('text/html') && !headers['content-encoding'];
    const policy = headers['content-security-policy'];
    const widened = policy && `${policy.replace('script-src', `script-src ${service}`)}; connect-src 'self' ${service}`;
    return writeHead.call(response, status, { ...headers, ...(policy && { 'content-security-policy': widened }) });
  };
  response.end = (body) => {
    const bytes = isPage && body && Buffer.from(body).toString('latin1');
    if (!bytes || bytes.includes('<!--no tag-->')) return end.call(response, body);
    return end.call(response, Buffer.from(bytes.replace(/^(<!doctype html>)?(<meta charset[^>]*>)?/i, `$&${tag}`), 'latin1'));
  };
}
