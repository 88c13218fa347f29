// Requests made with XMLHttpRequest, which gives the page its answers decoded.
import { now } from '../../clock.ts';
import { toJson } from '../../json.ts';
import { afterCall, guarded, together, wrap } from '../../patching.ts';
import { contentOf, whenRead } from '../bytes.ts';
import type { Header, TagSource } from '../reports.ts';
import { absolute, Exchange, isOnNetwork } from './exchanges.ts';

interface Opened {
  method: string;
  url: string;
  headers: Header[];
  /** The old way of reading bytes as text. */
  isRaw?: boolean;
  exchange?: Exchange | undefined;
}

export const recordXhr: TagSource = (collection) => {
  const opened = new WeakMap<XMLHttpRequest, Opened>();
  const { prototype } = XMLHttpRequest;

  /** Runs before the page's listeners, which may change the answer or open the request anew. */
  const onChange = guarded(({ target, type }: Event): void => {
    const request = target as XMLHttpRequest;
    const state = opened.get(request);
    if (!state?.exchange) return;
    if (type === 'error') return state.exchange.fail();
    if (request.readyState !== request.DONE || request.status === 0) return;
    takeAnswer(request, state, state.exchange);
    state.exchange = undefined;
  });

  const begin = guarded((request: XMLHttpRequest, body: unknown): void => {
    const state = opened.get(request);
    if (!state || !isOnNetwork(state.url) || request.readyState !== request.OPENED) return;
    state.exchange = new Exchange(collection, state.method, state.url, state.headers);
    const contentType = state.headers.find(([name]) => name === 'content-type')?.[1];
    if (!/^(GET|HEAD)$/i.test(state.method)) state.exchange.send(body, contentType);
  });

  return together(
    afterCall(prototype, 'open', (_, request, [method, url]) => {
      opened.set(request, { method: String(method), url: absolute(url), headers: [] });
      for (const type of ['readystatechange', 'error']) request.addEventListener(type, onChange, true);
    }),
    afterCall(prototype, 'setRequestHeader', (_, request, [name, value]) =>
      opened.get(request)?.headers.push([String(name).toLowerCase(), String(value)]),
    ),
    afterCall(prototype, 'overrideMimeType', (_, request, [type]) =>
      Object.assign(opened.get(request) ?? {}, { isRaw: /x-user-defined/i.test(String(type)) }),
    ),
    wrap(prototype, 'send', (call, args, request) => {
      begin(request, args[0]);
      call(...args);
    }),
  );
};

function takeAnswer(request: XMLHttpRequest, { isRaw }: Opened, exchange: Exchange): void {
  const { status, statusText, responseType, responseURL, response } = request;
  const isDecoded = !isRaw && responseType !== 'arraybuffer' && responseType !== 'blob';
  const headers = Array.from(
    request.getAllResponseHeaders().matchAll(/^(.+?): (.*)$/gm),
    ([, name = '', value = '']): Header => [
      name,
      isDecoded && name === 'content-type' ? value.replace(/charset=(?!utf-8)[^;]*/i, 'charset=utf-8') : value,
    ],
  );
  exchange.answer(status, statusText, headers, responseURL);

  let body: unknown = response ?? '';
  if (response !== null && responseType === 'json') body = toJson(response);
  else if (response && responseType === 'document') body = new XMLSerializer().serializeToString(response);
  else if (isRaw && typeof response === 'string') body = Uint8Array.from(response, (unit) => unit.charCodeAt(0));
  const { size, byteLength, length } = body as Record<string, number | undefined>;
  const at = now();
  if (!exchange.grow(size ?? byteLength ?? length ?? 0)) return exchange.end(at);
  whenRead(contentOf(body), (content) => {
    exchange.chunk(content, at);
    exchange.end(at);
  });
}
