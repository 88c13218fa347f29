// Gives the page the recorded times and random values where there are any, and repeatable ones elsewhere.
import type { CauseId, ClockName, Reading } from '../../../recorder-js/src/events.ts';
import type { Cause } from '../../../recorder-js/src/nondeterminism/causes.ts';
import { routeClocks } from '../../../recorder-js/src/nondeterminism/clocks.ts';
import { fromHex, routeRandomness } from '../../../recorder-js/src/nondeterminism/randomness.ts';
import { wrapGetter } from '../../../recorder-js/src/patching.ts';
import { isReadingKept } from '../../../recorder-js/src/sources/entropy.ts';
import type { Realm, Setup } from '../realm.ts';

// Code takes no virtual time, so a true reading is a little ahead of the virtual clock, or slightly behind it.
// One further off belongs to another moment of its cause.
const MOST_AHEAD = 1000;
const MOST_BEHIND = 100;
/** After this many looks at a clock that stands, the page is waiting for it in a loop, and it begins to run. */
const LOOKS_OF_A_BUSY_WAIT = 5000;
const BUSY_TICK = 0.05;

export class Recollection {
  private readonly readings: Map<string, Reading[]>;
  private readonly draws: Map<string, { hex: string }[]>;

  constructor({ readings, draws }: Setup) {
    this.readings = Map.groupBy(readings, ({ cause, clock }) => keyOf(cause, clock));
    this.draws = Map.groupBy(draws, ({ cause }) => keyOf(cause));
  }

  nextReading(cause: Cause, clock: ClockName): number | undefined {
    const look = cause.looks[clock]++;
    return this.readings.size > 0
      ? this.readings.get(keyOf(cause.id, clock))?.findLast(({ nth }) => nth <= look)?.value
      : undefined;
  }

  nextDraw(cause: Cause): string | undefined {
    return this.draws.get(keyOf(cause.id))?.shift()?.hex;
  }
}

const keyOf = ([root, own]: CauseId, clock = ''): string => `${root} ${own} ${clock}`;

export function replayEntropy({ clock, causes, recollection }: Realm, origin: number, isLive: boolean): void {
  const latest = { date: 0, performance: 0 };
  let standing = { now: 0, looks: 0 };

  const virtual = (name: ClockName): number =>
    name === 'date' ? Math.floor(clock.now) : Math.round((clock.now - origin) * 10) / 10;

  const stamps = new WeakMap<Event, number>();
  wrapGetter(Event.prototype, 'timeStamp', (_, event) => {
    if (!stamps.has(event)) stamps.set(event, Math.max(latest.performance, virtual('performance')));
    return stamps.get(event) ?? 0;
  });
  wrapGetter(Performance.prototype, 'timeOrigin', () => origin);

  routeClocks((name, real) => {
    if (standing.now !== clock.now) standing = { now: clock.now, looks: 0 };
    const isBusy = ++standing.looks > LOOKS_OF_A_BUSY_WAIT;
    if (isBusy) standing.now = clock.now += BUSY_TICK;
    const reading = isReadingKept(name) ? recollection.nextReading(causes.current, name) : undefined;
    const lead = (reading ?? Infinity) - virtual(name);
    const recorded = lead < MOST_AHEAD && lead > -MOST_BEHIND && !isBusy ? reading : undefined;
    // These two stamp a moment that has passed, and are already on the virtual clock.
    if (name === 'event' || name === 'frame') return recorded ?? real();
    if (recorded !== undefined)
      standing.now = clock.now = Math.max(clock.now, name === 'date' ? recorded : origin + recorded);
    return (latest[name] = Math.max(latest[name], recorded ?? virtual(name)));
  });

  routeRandomness(causes, (bytes) => {
    // A live server remembers earlier runs, and takes these for unique.
    if (isLive) return;
    const recorded = fromHex(recollection.nextDraw(causes.current) ?? '');
    bytes.set(recorded.length === bytes.length ? recorded : bytes.map(() => causes.current.random() * 256));
  });
}
