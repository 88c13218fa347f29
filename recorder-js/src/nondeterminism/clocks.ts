// Routes every way of asking for the time through one function.
import type { ClockName } from '../events.ts';
import { replace, type Teardown, together, wrap } from '../patching.ts';

/** Gets a function that reads the true clock, and returns what the page shall see. */
export type Look = (clock: ClockName, real: () => number) => number;

interface Instant {
  toZonedDateTimeISO(zone: unknown): Record<string, () => unknown>;
}
declare const Temporal: {
  Now: Record<string, (zone?: unknown) => unknown>;
  Instant: { fromEpochMilliseconds(now: number): Instant };
};

export function routeClocks(look: Look): Teardown {
  const realNow = Date.now;
  const now = (): number => look('date', realNow);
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
    routeFormat(now),
    routeTemporal(now),
  );
}

/** `format` is a getter that returns a bound function. */
function routeFormat(now: () => number): Teardown {
  const { prototype } = Intl.DateTimeFormat;
  const original = Object.getOwnPropertyDescriptor(prototype, 'format') ?? {};
  Object.defineProperty(prototype, 'format', {
    get(this: Intl.DateTimeFormat) {
      const format = original.get?.call(this) as Intl.DateTimeFormat['format'];
      return (date?: Date | number) => format(date === undefined ? now() : date);
    },
  });
  return () => Object.defineProperty(prototype, 'format', original);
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
