// Requests go to Chrome, which pauses them for the Rust side. The page only has to say when it makes one,
// and to spread the body of a stream over virtual time, because Chrome can be given a body only whole.
import { afterCall, wrap, wrapGetter } from '../../../recorder-js/src/patching.ts';
import { trackPromises, type Work } from '../clock/async-work.ts';
import type { Realm } from '../realm.ts';
import { absolute } from './handlers.ts';

/** Says that the body is a line of JSON with the `Stream` of the trace, followed by the true body. */
const STREAM_HEADER = 'x-jstrace-stream';

interface Stream {
  chunks: { at: number; bytes: number }[];
  ended?: number;
}

const READS = ['json', 'text', 'arrayBuffer', 'blob', 'bytes', 'formData'] as const;

/**
 * When the last byte of a response, or of what reads it, has come. From then on, reading is work that will end;
 * until then it waits for the virtual clock.
 */
const arrivals = new WeakMap<object, Promise<void> | typeof WHOLE>();
const WHOLE = Symbol();

export function replayRequests(realm: Realm): void {
  const { work } = realm;

  wrap(globalThis, 'fetch', async (call, args) => {
    realm.needsDriver = true;
    const [resource, options] = args;
    const isLocal = /^(blob|data):/.test(String(resource));
    const response = await (isLocal ? work.track(call(...args)) : call(...args));
    work.activity += 1;
    if (response.headers.has(STREAM_HEADER))
      return streamed(realm, response, options?.signal ?? (resource as Request).signal);
    arrivals.set(response, WHOLE);
    return response;
  });
  const inherit = (derived: object | null, source: object): void => {
    const arrival = arrivals.get(source);
    if (derived && arrival) arrivals.set(derived, arrival);
  };
  afterCall(Response.prototype, 'clone', inherit);
  for (const name of ['getReader', 'pipeThrough'] as const) afterCall(ReadableStream.prototype, name, inherit);
  wrapGetter(Response.prototype, 'body', (get, response) => {
    const stream = get();
    inherit(stream, response);
    return stream;
  });
  for (const name of READS) {
    wrap(Response.prototype, name as 'text', (call, _, response) => trackRead(response, call(), work));
  }
  trackPromises(work, ReadableStreamDefaultReader.prototype, 'read', (reader) => arrivals.get(reader) === WHOLE);

  const blocking = new WeakMap<XMLHttpRequest, string>();
  wrap(XMLHttpRequest.prototype, 'open', (call, args, request) => {
    call(...args);
    if (args.length > 2 && !args[2]) blocking.set(request, absolute(args[1]).href);
    else blocking.delete(request);
  });
  wrap(XMLHttpRequest.prototype, 'send', (call, args, request) => {
    realm.needsDriver = true;
    const url = blocking.get(request);
    // The page stands still until the answer comes, so that answer cannot wait for the virtual clock.
    if (url) realm.send({ blockingRequest: { url } });
    else
      request.addEventListener(
        'readystatechange',
        () => request.readyState === request.HEADERS_RECEIVED && work.trackUntil(request, 'loadend'),
      );
    call(...args);
  });
}

function trackRead<Result>(response: Response, read: Promise<Result>, work: Work): Promise<Result> {
  const arrival = arrivals.get(response);
  if (!arrival) return read;
  if (arrival === WHOLE) return work.track(read);
  void arrival.then(() => work.track(read)).catch(() => {});
  // The page gets a promise that nobody has handled.
  return read.then((result) => result);
}

async function streamed(
  { clock, work }: Realm,
  response: Response,
  signal: AbortSignal | undefined,
): Promise<Response> {
  const all = new Uint8Array(await work.track(response.arrayBuffer()));
  let offset = all.indexOf(10) + 1;
  const { chunks, ended } = JSON.parse(new TextDecoder().decode(all.subarray(0, offset))) as Stream;
  const began = clock.now;
  let isOpen = true;
  const arrival = Promise.withResolvers<void>();
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      const later = (at: number, act: () => void): unknown =>
        clock.add({ due: began + at, isOfPage: true, fire: () => void (isOpen && act()) });
      const deliver = (index: number): unknown => {
        const chunk = chunks[index];
        const close = (): void => ((isOpen = false), controller.close(), arrival.resolve());
        if (!chunk) return ended === undefined || later(ended, close);
        return later(chunk.at, () => {
          // Masking can change the length of a body, so the last chunk takes what is left.
          controller.enqueue(all.slice(offset, index === chunks.length - 1 ? undefined : (offset += chunk.bytes)));
          deliver(index + 1);
        });
      };
      deliver(0);
      signal?.addEventListener('abort', () => ((isOpen = false), controller.error(signal.reason)));
    },
    cancel: () => void (isOpen = false),
  });
  const headers = new Headers(response.headers);
  headers.delete(STREAM_HEADER);
  const { status, statusText, url, redirected, type } = response;
  const replayed = new Response(body, { status, statusText, headers });
  arrivals.set(replayed, arrival.promise);
  return Object.defineProperties(replayed, {
    url: { value: url },
    redirected: { value: redirected },
    type: { value: type },
  });
}
