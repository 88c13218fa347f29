// Requests go to Chrome, which pauses them for the Rust side. The page only has to say when it makes one,
// and to spread the body of a stream over virtual time, because Chrome can be given a body only whole.
import { afterCall, wrap, wrapGetter } from '../../../recorder-js/src/patching.ts';
import { trackPromises } from '../clock/async-work.ts';
import type { Realm } from '../realm.ts';
import { absolute } from './handlers.ts';

/** Says that the body is a line of JSON with the `Stream` of the trace, followed by the true body. */
const STREAM_HEADER = 'x-jstrace-stream';

interface Stream {
  chunks: { at: number; bytes: number }[];
  ended?: number;
}

export function replayRequests(realm: Realm): void {
  const { work } = realm;
  /** The responses and bodies whose bytes have all arrived, so that reading them is work that will end. */
  const whole = new WeakSet<object>();

  wrap(globalThis, 'fetch', async (call, args) => {
    realm.needsDriver = true;
    const [resource, options] = args;
    const isLocal = /^(blob|data):/.test(String(resource));
    const response = await (isLocal ? work.track(call(...args)) : call(...args));
    work.activity += 1;
    if (response.headers.has(STREAM_HEADER))
      return streamed(realm, response, options?.signal ?? (resource as Request).signal);
    whole.add(response);
    return response;
  });
  afterCall(Response.prototype, 'clone', (clone, response) => whole.has(response) && whole.add(clone));
  wrapGetter(Response.prototype, 'body', (get, response) => {
    const stream = get();
    if (stream && whole.has(response)) whole.add(stream);
    return stream;
  });
  for (const name of ['getReader', 'pipeThrough'] as const) {
    afterCall(ReadableStream.prototype, name, (derived, stream) => whole.has(stream) && whole.add(derived));
  }
  const isWhole = (owner: object): boolean => whole.has(owner);
  for (const name of ['json', 'text', 'arrayBuffer', 'blob', 'bytes', 'formData'])
    trackPromises(work, Response.prototype, name, isWhole);
  trackPromises(work, ReadableStreamDefaultReader.prototype, 'read', isWhole);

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
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      const later = (at: number, act: () => void): unknown =>
        clock.add({ due: began + at, isOfPage: true, fire: () => void (isOpen && act()) });
      const deliver = (index: number): unknown => {
        const chunk = chunks[index];
        if (!chunk) return ended === undefined || later(ended, () => ((isOpen = false), controller.close()));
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
  return Object.defineProperties(replayed, {
    url: { value: url },
    redirected: { value: redirected },
    type: { value: type },
  });
}
