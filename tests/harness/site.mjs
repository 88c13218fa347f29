// Serves a tiny app on loopback and lists everything that reaches it.
//
// An app is described by:
//   html      the body of `/`
//   script    a function, served as `/app.js` and called with whether the bug is fixed
//   files     more paths: a function (a script), text, bytes, or `{ body, headers }`; `.html` text is a page body
//   headers   sent with every file
//   backend   makes fresh server state: `{ 'GET /path'(request, response), socket(webSocket) }`;
//             a value that a route returns is sent as JSON
//   onResponse(response)  sees each response before it is written
//   twoOrigins  also listen on a second port, which `{{second origin}}` in a text file stands for
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { WebSocketServer } from 'ws';

const NOTE_SCRIPT = fs.readFileSync(new URL('note.js', import.meta.url), 'utf8');
const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.html': 'text/html', '': 'text/html' };

export const scriptText = (script, fixed = false) => `(${script})(${fixed});\n`;

export const pageText = (body) =>
  `<!doctype html><meta charset="utf-8"><title>Test page</title><script src="/note.js"></script><body>${body}`;

export async function serve(app) {
  let routes, files;
  const site = {
    hits: [],
    /** Forgets the hits and the backend's state. */
    reset({ fixed = false } = {}) {
      site.hits = [];
      routes = app.backend?.() ?? {};
      files = filesOf(app, fixed);
    },
    close() {
      for (const socket of sockets.clients) socket.terminate();
      for (const server of servers) server.close().closeAllConnections();
    },
  };

  async function answer(request, response) {
    const url = new URL(request.url, site.url);
    const name = `${request.method} ${url.pathname}`;
    site.hits.push(name);
    app.onResponse?.(response);
    if (routes[name]) {
      const value = await routes[name]({ url, headers: request.headers, body: await buffer(request) }, response);
      if (value === undefined || response.headersSent) return;
      return response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(value));
    }
    const file = files[url.pathname];
    if (!file) return response.writeHead(url.pathname === '/favicon.ico' ? 204 : 404).end();
    const type = `${TYPES[path.extname(url.pathname)] ?? 'text/plain'}; charset=utf-8`;
    response.writeHead(200, { 'content-type': type, ...app.headers, ...file.headers });
    response.end(typeof file.body === 'string' ? file.body.replaceAll('{{second origin}}', origins[1]) : file.body);
  }

  const servers = Array.from({ length: app.twoOrigins ? 2 : 1 }, () =>
    http.createServer(answer).on('connection', () => site.hits.push('connection')),
  );
  const sockets = new WebSocketServer({ server: servers[0] }).on('connection', (socket) => routes.socket(socket));
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const origins = servers.map((server) => `http://127.0.0.1:${server.address().port}`);
  site.url = `${origins[0]}/`;
  site.reset();
  return site;
}

function filesOf({ html = '', script, files }, fixed) {
  const described = {
    '/note.js': NOTE_SCRIPT,
    '/': script ? `${html}<script src="/app.js"></script>` : html,
    ...(script && { '/app.js': script }),
    ...files,
  };
  const toFile = (name, content) => {
    if (typeof content === 'function') return { body: scriptText(content, fixed) };
    if (typeof content === 'string') return { body: name === '/' || name.endsWith('.html') ? pageText(content) : content };
    return Buffer.isBuffer(content) ? { body: content } : content;
  };
  return Object.fromEntries(Object.entries(described).map(([name, content]) => [name, toFile(name, content)]));
}
