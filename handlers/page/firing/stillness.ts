// Keeps the page in place while events are fired. It is never used afterwards, so nothing is put back.
import { wrap } from '../../../recorder-js/src/patching.ts';
import { stack } from '../frames.ts';
import { holder } from '../timers.ts';

export interface Clock {
  readonly now: number;
  moveTo(time: number): void;
}

/** A longer timer is a time-out, and no debounce. */
const LONGEST_DELAY = 5000;
const MOST_TIMERS = 20;
/** Microtasks without a call, after which a chain of promises has ended. */
const QUIET_TURNS = 4;
const MOST_TURNS = 200;
/** Far from the ids of the page's earlier timers. */
const FIRST_ID = 1 << 30;

const held = new Map<unknown, { due: number; run(): void }>();

export function keepStill(clock: Clock): void {
  navigation?.addEventListener('navigate', (event) => event.preventDefault());
  const nothing = (): undefined => undefined;
  for (const name of ['alert', 'confirm', 'prompt', 'print', 'open', 'close', 'stop'] as const)
    wrap(window, name, nothing);
  for (const name of ['back', 'forward', 'go'] as const) wrap(History.prototype, name, nothing);
  for (const name of ['open', 'write', 'writeln'] as const) wrap(Document.prototype, name, nothing);
  wrap(HTMLFormElement.prototype, 'submit', nothing);
  // The replay would answer none of these, and a synchronous one would hold the page up.
  wrap(XMLHttpRequest.prototype, 'send', nothing);
  wrap(window, 'fetch', () => new Promise(nothing));
  // Handled errors are not sent to DevTools, which would take long.
  window.addEventListener('error', (event) => event.preventDefault());
  window.addEventListener('unhandledrejection', (event) => event.preventDefault());

  let lastId = FIRST_ID;
  holder.hold = (callback, delay, args) => {
    if (typeof callback === 'function' && delay <= LONGEST_DELAY)
      held.set(lastId + 1, { due: clock.now + delay, run: () => callback(...args) });
    return (lastId += 1);
  };
  for (const name of ['clearTimeout', 'cancelAnimationFrame'] as const)
    wrap(window, name, (_, [id]) => void held.delete(id));
}

/** Runs the promises and timers that an event has set off, before the next event can take its place in a debounce. */
export async function finishEvent(clock: Clock): Promise<void> {
  for (let left = MOST_TIMERS; left > 0; left -= 1) {
    for (let [quiet, turns] = [0, 0]; quiet < QUIET_TURNS && turns < MOST_TURNS; turns += 1) {
      const before = stack.entered;
      // oxlint-disable-next-line unicorn/no-unnecessary-await -- it lets one round of microtasks run
      await undefined;
      quiet = stack.entered === before ? quiet + 1 : 0;
    }
    if (held.size === 0) return;
    const [id, timer] = [...held].reduce((first, other) => (other[1].due < first[1].due ? other : first));
    held.delete(id);
    clock.moveTo(timer.due);
    try {
      timer.run();
    } catch {
      // What the page makes of an event that nobody meant is of no interest.
    }
  }
  held.clear();
}
