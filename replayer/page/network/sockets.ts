// A WebSocket whose other end is the Rust side, which knows the recorded conversation.
import type { Realm } from '../realm.ts';
import { absolute, installConnectionClass } from './handlers.ts';

const [CONNECTING, OPEN, CLOSING, CLOSED] = [0, 1, 2, 3];
const NO_STATUS = 1005;

/** Mirrors `replayer/src/answers/sockets.rs`. */
export type SocketEvent =
  | { open: { protocol: string } }
  | { message: { text: string } | { base64: string } }
  | { close: { code: number; reason: string; clean: boolean } };

export interface ReplayedSocket {
  receive(event: SocketEvent): void;
}

export function replaySockets(realm: Realm): void {
  class Socket extends EventTarget {
    readonly url: string;
    readonly extensions = '';
    readonly bufferedAmount = 0;
    readyState = CONNECTING;
    protocol = '';
    binaryType = 'blob';
    readonly #number: number;

    constructor(url: string | URL) {
      super();
      this.url = absolute(url).href.replace(/^http/, 'ws');
      this.#number = realm.sockets.push({ receive: (event) => this.#receive(event) }) - 1;
      realm.callDriver({ socketMade: { socket: this.#number, url: this.url } });
    }

    send(data: string | Blob | ArrayBuffer | ArrayBufferView): void {
      if (this.readyState === CONNECTING)
        throw new DOMException(
          "Failed to execute 'send' on 'WebSocket': Still in CONNECTING state.",
          'InvalidStateError',
        );
      if (this.readyState !== OPEN) return;
      if (data instanceof Blob) return void data.arrayBuffer().then((bytes) => this.send(bytes));
      const view = data instanceof ArrayBuffer ? new Uint8Array(data) : data;
      const sent = ArrayBuffer.isView(view)
        ? {
            base64: btoa(
              Array.from(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), (byte) =>
                String.fromCharCode(byte),
              ).join(''),
            ),
          }
        : { text: String(view).toWellFormed() };
      realm.callDriver({ socketSent: { socket: this.#number, data: sent } });
    }

    close(code = NO_STATUS, reason = ''): void {
      if (this.readyState >= CLOSING) return;
      const close = this.readyState === OPEN ? { code, reason, clean: true } : { code: 1006, reason: '', clean: false };
      this.readyState = CLOSING;
      realm.clock.add({ due: realm.clock.now + 1, isOfPage: true, fire: () => this.#receive({ close }) });
    }

    #receive(event: SocketEvent): void {
      if ('open' in event && this.readyState === CONNECTING) {
        this.readyState = OPEN;
        this.protocol = event.open.protocol;
        this.dispatchEvent(new Event('open'));
      } else if ('message' in event && this.readyState === OPEN) {
        const data = 'text' in event.message ? event.message.text : this.#binary(event.message.base64);
        this.dispatchEvent(new MessageEvent('message', { data, origin: new URL(this.url).origin }));
      } else if ('close' in event && this.readyState !== CLOSED) {
        const { code, reason, clean } = event.close;
        this.readyState = CLOSED;
        if (!clean) this.dispatchEvent(new Event('error'));
        this.dispatchEvent(new CloseEvent('close', { code, reason, wasClean: clean }));
      }
    }

    #binary(base64: string): ArrayBuffer | Blob {
      const { buffer } = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      return this.binaryType === 'arraybuffer' ? buffer : new Blob([buffer]);
    }
  }
  installConnectionClass(
    'WebSocket',
    Socket,
    ['open', 'message', 'error', 'close'],
    ['CONNECTING', 'OPEN', 'CLOSING', 'CLOSED'],
  );
}
