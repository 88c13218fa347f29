// Messages between windows, workers and ports, matched by what they hold; and those that a server sends.
import { printOfData, receive, send } from '../builtins/copies.ts';
import { pure } from '../builtins/unknown.ts';
import { beginEvent, NO_STEP, setCause } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import { flush, type Label } from '../graph/log.ts';
import { mixed, UNKNOWN } from '../graph/prints.ts';
import { imported, noteEffect, publish } from '../graph/slots.ts';
import { type Call, defineMethods, joinOf, labelAt, proceed } from '../language/calls.ts';
import { defineInterfaces, type Kind } from '../language/kinds.ts';
import { labelled } from '../language/register.ts';
import { newWeakMap, toStringTag } from '../primordials.ts';
import { beginEventsBy, causeOf } from './dispatch.ts';
import { listeners, writePart } from './dom/parts.ts';
import { operate } from './operations.ts';
import { SERVER } from './requests.ts';
import { readShared } from './shared.ts';

const contents = newWeakMap<Event, Label>();

/** Apart from the slots of the values in it. */
const slotOf = (data: unknown): number => mixed(printOfData(data), 13);

function post(call: Call): unknown {
  const { args, pairs, site } = call;
  publish(slotOf(args[0]), 'a message', UNKNOWN, { data: send(args[0], labelAt(pairs, 0), site), site });
  // The Rust side must learn of it before it learns of its arrival.
  flush();
  return labelled(proceed(call), 0);
}

function begin(event: Event): boolean {
  const tag: unknown = Reflect.get(event.target ?? event, toStringTag);
  if (tag === 'WebSocket' || tag === 'EventSource') {
    beginEvent(event.type, NO_STEP, causeOf(event.target));
    contents.set(event, join(causeOf(event.target), readShared(SERVER, 0)));
    return true;
  }
  if (event.type !== 'message' || !event.isTrusted) return false;
  const { data } = event as MessageEvent<unknown>;
  beginEvent('message', NO_STEP, 0);
  const message = imported(slotOf(data), 'a message', 0, 0);
  setCause(message);
  contents.set(event, message);
  receive(data, message, 0);
  return true;
}

/** Its other properties are ordinary ones: those of a window are the global variables. */
const POSTER: Kind = {
  set(object: object, key, handler, origin) {
    if (typeof key === 'string' && key.startsWith('on') && key in object)
      writePart(object, listeners(key.slice(2)), null, handler === null ? null : true, origin);
    return false;
  },
  call(call) {
    if (call.name === 'postMessage') return post(call);
    noteEffect();
    return call.name.endsWith('EventListener') || call.name === 'dispatchEvent'
      ? labelled(operate(call, joinOf(call.pairs)), 0)
      : pure(call);
  },
};

export function modelMessages(): void {
  beginEventsBy(begin);
  defineInterfaces('Window WorkerGlobalScope Worker MessagePort BroadcastChannel', POSTER);
  defineInterfaces('MessageEvent', {
    get: (event: Event, key, base) => (key === 'data' ? join(base, contents.get(event)) : undefined),
  });
  defineMethods(globalThis, 'postMessage', post);
}
