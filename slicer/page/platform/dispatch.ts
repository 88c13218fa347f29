// Where each event that the browser dispatches begins, what caused it, and which listeners it needs.
import { wrap } from '../../../recorder-js/src/patching.ts';
import { beginEvent, isBlank, SETTING, use } from '../graph/events.ts';
import type { Label } from '../graph/log.ts';
import { deed } from '../graph/slots.ts';
import { findShadow } from '../language/shadows.ts';
import { apply, getOwnPropertyDescriptor, isObject, newWeakMap } from '../primordials.ts';
import { listeners, readPart, writePart } from './dom/parts.ts';
import { isOperating, latestOperation } from './operations.ts';

/** Begins the event, unless it is none of the kind that it knows. Returns whether it did. */
type Beginner = (event: Event) => boolean;

/** Their handler properties are watched. Those of nodes need not be, since their events pass the window. */
const SOURCES = [
  'XMLHttpRequest',
  'XMLHttpRequestEventTarget',
  'IDBRequest',
  'IDBOpenDBRequest',
  'IDBTransaction',
].concat(['Worker', 'MessagePort', 'BroadcastChannel', 'FileReader']);
const AHEAD = { capture: true, passive: true };

const { addEventListener: addListener } = EventTarget.prototype;
const beginners: Beginner[] = [];
const seen = newWeakMap<Event, true>();
/** What set each source of events going. */
const causes = newWeakMap<object, Label>();
const counts = newWeakMap<object, Record<string, number>>();

export const beginEventsBy = (beginner: Beginner): void => void beginners.push(beginner);

export function setGoing(source: object, name: string): void {
  const { data, site } = latestOperation();
  if (!isBlank) causes.set(source, deed(name, data, site));
}

export const causeOf = (source: object | null): Label => (source && causes.get(source)) ?? 0;

/** Listens without making an event of the graph. */
export const overhear = <Heard extends Event>(
  target: EventTarget,
  type: string,
  listener: (event: Heard) => void,
): void => void apply(addListener, target, [type, listener, AHEAD]);

/** Runs ahead of the page's listeners. */
export function seeEvent(event: Event): void {
  // An uncaught error belongs to the event in which it was thrown.
  if (isBlank || seen.has(event) || event instanceof ErrorEvent || event.type === 'unhandledrejection') return;
  seen.set(event, true);
  if (!isOperating() && !beginners.some((begin) => begin(event)) && event.isTrusted)
    beginEvent(event.type, -1, causeOf(event.target) || readPart(event.target ?? event, listeners(event.type), 0));
  for (const target of event.composedPath())
    if (findShadow(target)) use(SETTING, readPart(target, listeners(event.type), 0), 0);
}

/** A listener is an attribute of its target. */
function count(target: object, type: string, change: number): void {
  if (isBlank) return;
  const byType = counts.get(target) ?? (Object.create(null) as Record<string, number>);
  const before = byType[type] ?? 0;
  counts.set(target, byType);
  writePart(target, listeners(type), before, (byType[type] = before + change), latestOperation());
}

export function followListeners(global: typeof globalThis): void {
  const { prototype } = global.EventTarget;
  wrap(prototype, 'addEventListener', (call, args, self) => {
    const [target, type] = [self ?? global, args[0]];
    if (typeof type === 'string' && isObject(args[1])) {
      apply(addListener, target, [type, seeEvent, AHEAD]);
      count(target, type, 1);
    }
    call(...args);
  });
  wrap(prototype, 'removeEventListener', (call, args, self) => {
    call(...args);
    if (typeof args[0] === 'string' && counts.get(self ?? global)?.[args[0]] !== 0) count(self ?? global, args[0], -1);
  });
  for (const name of SOURCES) {
    const source = (Reflect.get(global, name) as { prototype: object } | undefined)?.prototype ?? {};
    for (const key of Object.keys(source)) if (key.startsWith('on')) watchHandler(source, key);
  }
  apply(addListener, global, ['message', seeEvent, AHEAD]);
}

function watchHandler(prototype: object, key: string): void {
  const original = getOwnPropertyDescriptor(prototype, key)?.set;
  if (!original) return;
  Object.defineProperty(prototype, key, {
    set(this: EventTarget, handler: unknown) {
      apply(addListener, this, [key.slice(2), seeEvent, AHEAD]);
      apply(original, this, [handler]);
    },
  });
}
