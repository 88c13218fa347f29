// What the clocks and `crypto` told the page.
import type { ClockName, Reading } from '../events.ts';
import type { Cause } from '../nondeterminism/causes.ts';
import { routeClocks } from '../nondeterminism/clocks.ts';
import { routeRandomness, toHex } from '../nondeterminism/randomness.ts';
import { together } from '../patching.ts';
import type { Source } from '../recording.ts';

// Animation loops and schedulers look at the clock without end. Past these bounds a replay uses its virtual
// clock, which is within milliseconds, so that a trace grows with its steps and not with its length.
const DEEPEST_CAUSE = 8;
const MOST_CHANGES = 16;

const isInFrame = Boolean(globalThis.frameElement);
const queue = queueMicrotask.bind(globalThis);

export const recordEntropy: Source = ({ causes, report }) => {
  const seen = new WeakMap<Cause, Partial<Record<ClockName, { value: number; changes: number }>>>();
  let unsent: Reading[] = [];

  const note = (cause: Cause, clock: ClockName, value: number): void => {
    const nth = cause.looks[clock]++;
    if (cause.depth > DEEPEST_CAUSE) return;
    const clocks = seen.get(cause) ?? {};
    const last = (clocks[clock] ??= { value: Number.NaN, changes: 0 });
    if (value === last.value || last.changes >= MOST_CHANGES) return;
    last.value = value;
    last.changes += 1;
    seen.set(cause, clocks);
    if (unsent.push({ cause: cause.id, clock, nth, value }) > 1) return;
    queue(() => {
      report({ readings: unsent });
      unsent = [];
    });
  };

  return together(
    routeClocks((clock, real) => {
      const value = real();
      if (isReadingKept(clock)) note(causes.current, clock, value);
      return value;
    }),
    routeRandomness(causes, (bytes) => report({ draw: { cause: causes.current.id, hex: toHex(bytes) } })),
  );
};

/** A frame shares the causes of its page, but has its own origin for `performance.now`. */
export const isReadingKept = (clock: ClockName): boolean => clock === 'date' || !isInFrame;
