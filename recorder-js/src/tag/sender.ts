// Posts batches in order, and tries again while the service is busy or out of reach.
import { sleep } from '../clock.ts';
import { LARGEST_BACKLOG } from './limits.ts';

/** A page may have 64 KiB on the way when it goes, and the app's own beacons count towards that. */
const PARTING_BYTES = 48_000;
/** Milliseconds. */
const FIRST_WAIT = 1000;
const LONGEST_WAIT = 60_000;

// Taken before it is wrapped, so that batches are not recorded.
export const realFetch = globalThis.fetch.bind(globalThis);

type Bytes = Uint8Array<ArrayBuffer>;

interface Parcel {
  text: string;
  packed?: Bytes;
}

export class Sender {
  private waiting: Parcel[] = [];
  private isSending = false;
  private isFailing = false;
  private partingBytes = PARTING_BYTES;
  private readonly endpoint: string;
  private readonly onRefusal: (cause: string) => void;

  constructor(endpoint: string, onRefusal: (cause: string) => void) {
    this.endpoint = endpoint;
    this.onRefusal = onRefusal;
  }

  send(text: string): void {
    this.waiting.push({ text });
    if (this.waiting.reduce((sum, parcel) => sum + parcel.text.length, 0) > LARGEST_BACKLOG)
      this.refuse('too much is waiting for the service');
    else if (!this.isSending) void this.work();
  }

  /** The page is going, so there is no time to compress or to wait. Returns the batches that did not get away. */
  part(last: string[]): string[] {
    const parcels: Parcel[] = [...this.waiting.splice(0), ...last.map((text) => ({ text }))];
    const staying = parcels.filter(({ text, packed = encode(text) }) => {
      if (this.isFailing || packed.length > this.partingBytes) return true;
      this.partingBytes -= packed.length;
      void this.post(packed, true);
      return false;
    });
    return staying.map(({ text }) => text);
  }

  /** The page is back from the back-forward cache. */
  resume(): void {
    this.partingBytes = PARTING_BYTES;
  }

  private async work(): Promise<void> {
    this.isSending = true;
    for (let parcel, wait = FIRST_WAIT; (parcel = this.waiting[0]);) {
      parcel.packed ??= await pack(parcel.text);
      const response = await this.post(parcel.packed, false);
      this.isFailing = !response || response.status === 408 || response.status === 429 || response.status >= 500;
      if (this.isFailing) {
        await sleep(Math.max(wait, 1000 * Number(response?.headers.get('retry-after')) || 0));
        wait = Math.min(2 * wait, LONGEST_WAIT);
      } else if (response?.ok) {
        wait = FIRST_WAIT;
        this.waiting = this.waiting.filter((other) => other !== parcel);
      } else this.refuse(`the service answered ${response?.status}`);
    }
    this.isSending = false;
  }

  /** Bytes without a type make a simple request, which needs no preflight. */
  private post(body: Bytes, keepalive: boolean): Promise<Response | undefined> {
    const options = { method: 'POST', body, keepalive, credentials: 'omit', referrerPolicy: 'no-referrer' } as const;
    return realFetch(this.endpoint, options).catch(() => undefined);
  }

  private refuse(cause: string): void {
    this.waiting = [];
    this.onRefusal(cause);
  }
}

const encode = (text: string): Bytes => new TextEncoder().encode(text);

async function pack(text: string): Promise<Bytes> {
  try {
    const { readable, writable } = new CompressionStream('gzip');
    const writer = writable.getWriter();
    const [packed] = await Promise.all([
      new Response(readable).arrayBuffer(),
      writer.write(encode(text)),
      writer.close(),
    ]);
    return new Uint8Array(packed);
  } catch {
    return encode(text);
  }
}
