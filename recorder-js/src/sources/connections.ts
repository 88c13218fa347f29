// What only the page can tell about its connections.
import { afterCall, afterNew, together } from '../patching.ts';
import type { Source } from '../recording.ts';

export const recordConnections: Source = ({ report }) => {
  const closedByPage = new WeakSet<WebSocket>();
  const unsupported = (what: string) => (): void =>
    report({ warning: `The page used ${what}, which a replay does not provide.` });
  return together(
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
