// WebSocket conversations.
import { now } from '../../clock.ts';
import { afterCall, afterNew, guarded, together } from '../../patching.ts';
import { contentOf, whenRead } from '../bytes.ts';
import { newId } from '../ids.ts';
import type { TagSource } from '../reports.ts';

export const recordSockets: TagSource = ({ report }) => {
  const ids = new WeakMap<WebSocket, string>();
  const prototype = globalThis.WebSocket?.prototype;

  const message = (socket: WebSocket, data: unknown, sent: boolean): void => {
    const [id, at] = [ids.get(socket), now()];
    if (id)
      whenRead(contentOf(data), (body) =>
        report({ message: { id, at, sent, body, isBinary: typeof body !== 'string' } }),
      );
  };

  const follow = (socket: WebSocket): void => {
    const id = newId();
    ids.set(socket, id);
    report({ socket: { id, at: now(), url: socket.url } });
    const hear = <Type extends keyof WebSocketEventMap>(
      type: Type,
      listener: (event: WebSocketEventMap[Type]) => void,
    ): void =>
      socket.addEventListener(
        type,
        guarded((event: WebSocketEventMap[Type]) => event.isTrusted && listener(event)),
        true,
      );
    hear('open', () => report({ socketOpened: { id, at: now(), protocol: socket.protocol } }));
    hear('message', ({ data }) => message(socket, data, false));
    hear(
      'close',
      ({ code, reason, wasClean }) =>
        ids.has(socket) && report({ socketClosed: { id, at: now(), code, reason, clean: wasClean } }),
    );
  };

  return together(
    afterNew('WebSocket', follow),
    afterCall(
      prototype,
      'send',
      (_, socket, [data]) => socket.readyState === socket.OPEN && message(socket, data, true),
    ),
    // The page will close it in a replay too.
    afterCall(prototype, 'close', (_, socket) => ids.delete(socket)),
  );
};
