// What only the page can tell about its connections.
import { afterCall, afterNew, together, wrap } from '../patching.ts';
import type { Source } from '../recording.ts';

export const recordConnections: Source = ({ report }) => {
  const { arrayBuffer } = Response.prototype;
  const closedByPage = new WeakSet<WebSocket>();
  const unsupported = (what: string) => (): void =>
    report({ warning: `The page used ${what}, which a replay does not provide.` });
  return together(
    // Chrome makes a blob in another process, where DevTools cannot copy the body.
    wrap(Response.prototype, 'blob', async (_, __, response) => {
      const bytes = await arrayBuffer.call(response);
      return new Blob([bytes], { type: response.headers.get('content-type')?.replaceAll('; ', ';') ?? '' });
    }),
    wrap(XMLHttpRequest.prototype, 'open', (call, args) => {
      if (args.length > 2 && !args[2]) report({ blockingRequest: {} });
      call(...args);
    }),
    afterCall(WebSocket.prototype, 'close', (_, socket) => closedByPage.add(socket)),
    afterNew('WebSocket', (socket) =>
      socket.addEventListener('close', ({ code, reason, wasClean }) => {
        if (!closedByPage.has(socket)) report({ socketClosed: { url: socket.url, code, reason, clean: wasClean } });
      }),
    ),
    afterCall(globalThis.ServiceWorkerContainer?.prototype, 'register', unsupported('a service worker')),
    afterNew('SharedWorker', unsupported('a shared worker')),
    afterNew('RTCPeerConnection', unsupported('WebRTC')),
    afterNew('WebTransport', unsupported('WebTransport')),
  );
};
