// Routes every way of asking for the time through one function.
import type { ClockName } from '../events.ts';
import { replace, type Teardown, together, wrap, wrapGetter } from '../patching.ts';

/** Gets a function that reads the true clock, and returns what the page shall see. */
export type Look = (clock: ClockName, real: () => number) => number;

interface Instant {
  toZonedDateTimeISO(zone: unknown): Record<string, () => unknown>;
}
declare const Temporal: {
  Now: Record<string, (zone?: unknown) => unknown>;
  Instant: { fromEpochMilliseconds(now: number): Instant };
};

/** Moves are left out: there are many, and a replay makes only some of them. */
const INPUT_EVENT = /down$|up$|click$|^(wheel|keypress|input)$/;

/** Must come after `followCauses`, so that a frame's time is looked at within the frame's cause. */
export function routeClocks(look: Look): Teardown {
  const realNow = Date.now;
  const now = (): number => look('date', realNow);
  const stamps = new WeakMap<Event, number>();
  const routed = new Proxy(Date, {
    construct: (original, args, newTarget) => Reflect.construct(original, args.length > 0 ? args : [now()], newTarget),
    apply: (original) => new original(now()).toString(),
  });
  return together(
    wrap(Date, 'now', now),
    replace(Date.prototype as { constructor: unknown }, 'constructor', () => routed),
    replace(globalThis, 'Date', () => routed),
    wrap(Performance.prototype, 'now', (call) => look('performance', call)),
    wrap(Intl.DateTimeFormat.prototype, 'formatToParts', (call, [date]) => call(date ?? now())),
    // `format` is a getter that returns a bound function.
    wrapGetter(Intl.DateTimeFormat.prototype, 'format', (get) => {
      const format = get();
      return (date) => format(date === undefined ? now() : (date as Date));
    }),
    wrap(globalThis, 'requestAnimationFrame', (call, [callback]) =>
      call(typeof callback === 'function' ? (time: number) => callback(look('frame', () => time)) : callback),
    ),
    wrapGetter(Event.prototype, 'timeStamp', (get, event) => {
      if (!event.isTrusted || !INPUT_EVENT.test(event.type)) return get();
      if (!stamps.has(event)) stamps.set(event, look('event', get));
      return stamps.get(event) ?? 0;
    }),
    routeTemporal(now),
  );
}

function routeTemporal(now: () => number): Teardown {
  if (typeof Temporal === 'undefined') return () => {};
  const instant = (): Instant => Temporal.Instant.fromEpochMilliseconds(now());
  const zoned = (zone: unknown): Record<string, () => unknown> =>
    instant().toZonedDateTimeISO(zone ?? Temporal.Now['timeZoneId']?.());
  return together(
    wrap(Temporal.Now, 'instant', instant),
    wrap(Temporal.Now, 'zonedDateTimeISO', (_, [zone]) => zoned(zone)),
    ...['DateTime', 'Date', 'Time'].map((part) =>
      wrap(Temporal.Now, `plain${part}ISO`, (_, [zone]) => zoned(zone)[`toPlain${part}`]?.()),
    ),
  );
}
