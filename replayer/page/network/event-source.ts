// An EventSource on top of the replay's `fetch`, whose streams and retries run on the virtual clock.
import { absolute, installConnectionClass } from './handlers.ts';

const [CONNECTING, OPEN, CLOSED] = [0, 1, 2];
/** Chrome's wait before it connects again, in milliseconds, until the stream names another. */
const RETRY = 3000;

export function replayEventSources(): void {
  // Taken now, so that the page's own wrappers do not see requests that it never made.
  const { fetch, setTimeout } = globalThis;

  class Source extends EventTarget {
    readonly url: string;
    readonly withCredentials: boolean;
    readyState = CONNECTING;
    #retry = RETRY;
    #lastEventId = '';
    #type = '';
    #data: string[] = [];

    constructor(url: string | URL, options?: EventSourceInit) {
      super();
      this.url = absolute(url).href;
      this.withCredentials = options?.withCredentials ?? false;
      void this.#connect();
    }

    close(): void {
      this.readyState = CLOSED;
    }

    async #connect(): Promise<void> {
      const credentials = this.withCredentials ? 'include' : 'same-origin';
      const response = await fetch(this.url, { credentials, headers: { accept: 'text/event-stream' } }).catch(
        () => undefined,
      );
      const isStream =
        response?.status === 200 && response.headers.get('content-type')?.startsWith('text/event-stream');
      if (isStream && response.body && this.readyState !== CLOSED) {
        this.readyState = OPEN;
        this.dispatchEvent(new Event('open'));
        await this.#read(response.body.getReader());
      }
      if (this.readyState === CLOSED) return;
      this.readyState = response && !isStream ? CLOSED : CONNECTING;
      this.dispatchEvent(new Event('error'));
      setTimeout(() => this.readyState === CONNECTING && this.#connect(), this.#retry);
    }

    async #read(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
      const decoder = new TextDecoder();
      let rest = '';
      for (let chunk; this.readyState === OPEN && !(chunk = await reader.read()).done;) {
        // A carriage return at the very end may be the first half of a line break.
        const lines = (rest + decoder.decode(chunk.value, { stream: true })).split(/\r\n|\n|\r(?!$)/);
        rest = lines.pop() ?? '';
        for (const line of lines) if (this.readyState === OPEN) this.#take(line);
      }
    }

    #take(line: string): void {
      const [, field, value = ''] = /^([^:]*):? ?(.*)$/s.exec(line) ?? [];
      if (field === 'data') this.#data.push(value);
      else if (field === 'event') this.#type = value;
      else if (field === 'id') this.#lastEventId = value;
      else if (field === 'retry' && /^\d+$/.test(value)) this.#retry = Number(value);
      if (line !== '') return;
      const [type, data] = [this.#type || 'message', this.#data];
      [this.#type, this.#data] = ['', []];
      const fields = { data: data.join('\n'), lastEventId: this.#lastEventId, origin: new URL(this.url).origin };
      if (data.length > 0) this.dispatchEvent(new MessageEvent(type, fields));
    }
  }
  installConnectionClass('EventSource', Source, ['open', 'message', 'error'], ['CONNECTING', 'OPEN', 'CLOSED']);
}
