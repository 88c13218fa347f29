// What only the page can tell DevTools about its connections.
import { afterCall, afterNew, type Teardown, together, wrap } from '../../recorder-js/src/patching.ts';

/** Mirrors `replayer/src/record/report.rs`. */
type ConnectionReport =
  | { socketClosed: { url: string; code: number; reason: string; clean: boolean } }
  /** A synchronous XMLHttpRequest is about to be made. */
  | { blockingRequest: object };

export function recordConnections(report: (report: ConnectionReport) => void): Teardown {
  const { arrayBuffer } = Response.prototype;
  const closedByPage = new WeakSet<WebSocket>();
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
  );
}
