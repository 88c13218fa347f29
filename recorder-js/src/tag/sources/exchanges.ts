// The reports of one request, whichever API made it.
import { now } from '../../clock.ts';
import { readPayload } from '../bytes.ts';
import { newId } from '../ids.ts';
import { LARGEST_BODY } from '../limits.ts';
import type { Collection, Content, Header } from '../reports.ts';

export const absolute = (address: unknown): string =>
  new URL(String(address), globalThis.document?.baseURI ?? location.href).href.split('#')[0] ?? '';

export const isOnNetwork = (url: string): boolean => url.startsWith('http');

export class Exchange {
  private readonly id = newId();
  private readonly collection: Collection;
  private readonly url: string;
  private size = 0;

  constructor(collection: Collection, method: string, url: string, headers: Header[], at = now()) {
    this.collection = collection;
    this.url = url;
    collection.report({ request: { id: this.id, at, method: method.toUpperCase(), url, origin } });
    for (const requestHeader of headers) collection.report({ requestHeader });
  }

  send(body: unknown, contentType: string | null | undefined): void {
    readPayload(body, contentType, (payload) => this.collection.report({ payload: { id: this.id, ...payload } }));
  }

  /** `url` is where the answer came from. */
  answer(status: number, statusText: string, given: Header[], url = this.url): void {
    const cookies = (url || this.url).startsWith(`${origin}/`) ? this.collection.takeCookies() : [];
    const redirectedTo = url && url !== this.url ? url : undefined;
    this.collection.report({
      response: { id: this.id, at: now(), status, statusText, headers: [...given, ...cookies], redirectedTo },
    });
  }

  /** The page can see no more of it than that it came. */
  answerOpaquely(status: number, headers: Header[]): void {
    this.collection.report({ response: { id: this.id, at: now(), status, statusText: '', headers, isOpaque: true } });
  }

  /** Says whether the answer is still small enough to keep, with so many more bytes. */
  grow(bytes: number): boolean {
    const wasSmall = this.size <= LARGEST_BODY;
    this.size += bytes;
    if (wasSmall && this.size > LARGEST_BODY)
      this.collection.report({ warning: `The answer to ${this.url} is too large to keep whole, and is cut short.` });
    return this.size <= LARGEST_BODY;
  }

  chunk(body: Content, at = now()): void {
    if (body.length > 0) this.collection.report({ chunk: { id: this.id, at, body } });
  }

  end(at = now()): void {
    this.collection.report({ ended: { id: this.id, at } });
  }

  fail(): void {
    this.collection.report({ failed: { id: this.id, at: now() } });
  }
}
