// An inbox that polls and keeps a socket open. Its bug needs three steps: Pin, then Empty the bin, then Print.
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';

export const POLL_MS = 5000;
export const HARMLESS = ['Next', 'Previous', 'Star', 'Wave'];
export const NEEDED = ['Pin', 'Empty the bin', 'Print'];

const PAGE = `<!doctype html><meta charset="utf-8"><title>Inbox</title>
${[...HARMLESS, ...NEEDED].map((name) => `<button>${name}</button>`).join(' ')}
<h1></h1><output id="unread"></output> <output id="news"></output><script src="/app.js"></script>`;

const SCRIPT = `const mails = Array.from({ length: 20 }, (_, index) => ({ subject: 'Mail ' + index, stars: 0 }));
let [current, pinned, bin] = [0, undefined, { draft: { subject: 'Draft' } }];
const show = (selector, text) => (document.querySelector(selector).textContent = text);
const move = (by) => show('h1', mails[(current = (current + by + mails.length) % mails.length)].subject);
const socket = new WebSocket('ws://' + location.host);
socket.onmessage = ({ data }) => show('#news', data);
setInterval(async () => show('#unread', (await (await fetch('/unread')).json()).count), ${POLL_MS});
const actions = [
  () => move(1),
  () => move(-1),
  () => (mails[current].stars += 1),
  () => socket.send('{"wave":"hello"}'),
  () => (pinned = 'draft'),
  () => (bin = {}),
  () => show('h1', pinned ? bin[pinned].subject : 'Nothing is pinned'),
];
document.querySelectorAll('button').forEach((button, index) => (button.onclick = actions[index]));`;

export async function serveInbox(): Promise<{ url: string; close(): void }> {
  const server = http.createServer(({ url }, response) => {
    const [type, body] = url === '/app.js' ? ['text/javascript', SCRIPT] : ['text/html', PAGE];
    response.writeHead(200, { 'content-type': type }).end(body);
  });
  const sockets = new WebSocketServer({ server });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close() {
      sockets.clients.forEach((socket) => socket.terminate());
      server.close().closeAllConnections();
    },
  };
}
