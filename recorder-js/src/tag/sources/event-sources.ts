// EventSource gives the page events and not bytes, so the stream is written anew from those that the page listens for.
import { now } from '../../clock.ts';
import { afterCall, afterNew, guarded, together } from '../../patching.ts';
import type { TagSource } from '../reports.ts';
import { absolute, Exchange } from './exchanges.ts';

export const recordEventSources: TagSource = (collection) => {
  const { addEventListener } = EventTarget.prototype;
  const listeners = new WeakMap<EventTarget, (event: Event) => void>();
  const hear = (source: EventTarget, type: string): void =>
    addEventListener.call(source, type, listeners.get(source) ?? null, true);

  const follow = (source: EventSource): void => {
    const request = (): Exchange => new Exchange(collection, 'GET', absolute(source.url), []);
    let exchange = request();
    let isOpen = false;
    let brokeAt: number | undefined;

    const onEvent = (event: Event): void => {
      if (!event.isTrusted) return;
      if ('data' in event) {
        const { type, data, lastEventId } = event as MessageEvent<string>;
        const text = `event: ${type}\nid: ${lastEventId}\ndata: ${data.replaceAll('\n', '\ndata: ')}\n\n`;
        if (exchange.grow(text.length)) exchange.chunk(text);
        return;
      }
      if (event.type === 'error' && isOpen) {
        exchange.end();
        [isOpen, brokeAt] = [false, now()];
        return;
      }
      // The browser has connected again by itself, after a wait that only the stream had told it.
      if (brokeAt) {
        exchange.chunk(`retry: ${Math.round(now() - brokeAt)}\n\n`, brokeAt);
        exchange = request();
      }
      isOpen = event.type === 'open';
      brokeAt = isOpen ? undefined : now();
      if (isOpen) exchange.answer(200, '', [['content-type', 'text/event-stream']]);
      else if (source.readyState !== source.CLOSED) exchange.fail();
      else {
        // Any answer but a stream makes the browser give up.
        exchange.answer(204, '', []);
        exchange.end();
      }
    };
    listeners.set(source, guarded(onEvent));
    for (const type of ['open', 'message', 'error']) hear(source, type);
  };

  return together(
    afterNew('EventSource', follow),
    afterCall(globalThis.EventSource?.prototype, 'addEventListener', (_, source, [type]) => hear(source, String(type))),
  );
};
