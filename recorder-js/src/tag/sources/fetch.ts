// Requests made with `fetch`. Each answer is read from a clone, as it comes.
import { now, realClearTimeout, realSetTimeout } from '../../clock.ts';
import { guarded, together, wrap, wrapGetter } from '../../patching.ts';
import { kindOf } from '../../values.ts';
import { joined } from '../bytes.ts';
import type { Collection, Header, TagSource } from '../reports.ts';
import { absolute, Exchange, isOnNetwork } from './exchanges.ts';

const LINE_FEED = 10;
/** Milliseconds after which a chunk that ends in no line break is taken to be whole. */
const LULL = 200;

const { then } = Promise.prototype;

export const recordFetch: TagSource = (collection) => {
  /** For each answer that may never end, the function that stops reading its clone. */
  const stops = new WeakMap<Response, () => void>();
  const relays = new WeakMap<Response, ReadableStream>();
  const begin = guarded((resource: unknown, options?: RequestInit) => beginExchange(collection, resource, options));

  const copy = guarded((exchange: Exchange, response: Response): void => {
    const { status, statusText, headers, type, url } = response;
    if (type === 'opaque') exchange.answerOpaquely(204, []);
    else if (type === 'opaqueredirect') exchange.answerOpaquely(302, [['location', '/']]);
    else exchange.answer(status, statusText, Array.from(headers) as Header[], url);
    const reader = response.clone().body?.getReader();
    if (!reader) return exchange.end();
    const stop = (): void => void reader.cancel().catch(() => {});
    const reading = readAll(exchange, reader, /json/.test(headers.get('content-type') ?? '')).then(stop, () => {});
    if (headers.has('content-length')) collection.hold(reading);
    else stops.set(response, () => (cancelled.add(reader), stop()));
  });

  return together(
    wrap(globalThis, 'fetch', (call, args) => {
      const exchange = begin(...args);
      const answering = call(...args);
      const onFailure = (error: unknown): unknown =>
        kindOf(error) === 'Error' && (error as Error).name === 'TypeError' && exchange?.fail();
      if (exchange) void then.call(answering, (response) => copy(exchange, response), onFailure);
      return answering;
    }),
    wrapGetter(Response.prototype, 'body', (get, response) => {
      const [stream, stop] = [get(), stops.get(response)];
      if (!stream || !stop) return stream;
      if (!relays.has(response)) relays.set(response, relay(get, stop) ?? stream);
      return relays.get(response) as typeof stream;
    }),
  );
};

function beginExchange(collection: Collection, resource: unknown, options?: RequestInit): Exchange | undefined {
  const request = kindOf(resource) === 'Request' ? (resource as Request) : undefined;
  let url, headers;
  try {
    url = absolute(request?.url ?? resource);
    const given = options?.headers ?? request?.headers;
    // An iterator can be read only once.
    headers = new Headers(kindOf(given).endsWith('Iterator') || kindOf(given) === 'Generator' ? [] : given);
  } catch {
    // `fetch` itself will say what is wrong.
    return undefined;
  }
  if (!isOnNetwork(url)) return undefined;
  const method = options?.method ?? request?.method ?? 'GET';
  const exchange = new Exchange(collection, method, url, Array.from(headers) as Header[]);
  const contentType = headers.get('content-type');
  if (options?.body) exchange.send(options.body, contentType);
  else if (request && !request.bodyUsed && !/^(GET|HEAD)$/.test(request.method))
    collection.hold(
      request
        .clone()
        .arrayBuffer()
        .then((body) => exchange.send(body, contentType)),
    );
  return exchange;
}

/** Readers whose end is the page's doing, and not the server's. */
const cancelled = new WeakSet<object>();

/** Chunks are reported only where a line or the body ends, so that no secret is split between two. */
async function readAll(
  exchange: Exchange,
  reader: ReadableStreamDefaultReader<Uint8Array>,
  isJson: boolean,
): Promise<void> {
  const held: Uint8Array[] = [];
  let [at, timer] = [0, 0];
  const release = (): void => exchange.chunk(joined(held.splice(0)), at);
  for (let read; !(read = await reader.read()).done;) {
    realClearTimeout(timer);
    if (!exchange.grow(read.value.length)) break;
    at = now();
    held.push(read.value.slice());
    if (read.value.at(-1) === LINE_FEED) release();
    else if (!isJson) timer = realSetTimeout(release, LULL);
  }
  realClearTimeout(timer);
  release();
  if (!cancelled.has(reader)) exchange.end();
}

/** A cloned body goes on loading until both of its readers give up, so the page's giving up must be heard. */
const relay = guarded((get: () => ReadableStream<Uint8Array<ArrayBuffer>> | null, stop: () => void) => {
  let reader: ReadableStreamDefaultReader<Uint8Array<ArrayBuffer>> | undefined;
  return new ReadableStream({
    type: 'bytes',
    async pull(controller) {
      const chunk = (await (reader ??= get()?.getReader())?.read())?.value;
      if (chunk) return controller.enqueue(chunk);
      controller.close();
      controller.byobRequest?.respond(0);
    },
    cancel: (reason) => (stop(), (reader ?? get())?.cancel(reason)),
  });
});
