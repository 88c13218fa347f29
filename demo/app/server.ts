// The shop's backend, on a free loopback port.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { COFFEES } from './coffees.js';

const FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html' }],
  ['/style.css', { name: 'style.css', type: 'text/css' }],
  ['/shop.js', { name: 'shop.js', type: 'text/javascript' }],
  ['/basket.js', { name: 'basket.js', type: 'text/javascript' }],
]);

export async function serveShop(): Promise<{ url: string; stop(): void }> {
  const server = http.createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    stop: () => server.close().closeAllConnections(),
  };
}

function answer({ url = '/' }: http.IncomingMessage, response: http.ServerResponse): void {
  const send = (type: string, body: string | Buffer) =>
    void response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);

  const file = FILES.get(url);
  if (file) return send(file.type, fs.readFileSync(path.join(import.meta.dirname, file.name)));
  if (url === '/api/coffees') return send('application/json', JSON.stringify(COFFEES));

  const coffee = COFFEES.find(({ id }) => url === `/api/coffees/${id}`);
  if (!coffee) return void response.writeHead(404).end();
  const story = `A ${coffee.roast} roast, in bags of 250 g. Expect ${coffee.flavours.toLowerCase().replace(',', ' and')}.`;
  send('application/json', JSON.stringify({ story }));
}
