// Knows whose code is running: that of a gesture or a load, or of a timer or request descended from one.
// Random values and clock readings are tied to their cause, so that they vanish with a dropped step and
// do not shift those of the next. The recorder and the replay both use this file, and so agree on causes.
import type { CauseId, ClockName } from '../events.ts';
import { afterCall, listen, type Teardown, together, wrap } from '../patching.ts';

/** A cause lasts this many microtasks past its callback, which covers what `await`s on it. */
const TRAILING_MICROTASKS = 12;
const INPUTS = ['pointermove', 'pointerdown', 'pointerup', 'keydown', 'keyup', 'wheel', 'drop'] as const;

// Taken before libraries such as Zone.js replace them.
const queue = queueMicrotask.bind(globalThis);
const { then } = Promise.prototype;

export class Cause {
  readonly id: CauseId;
  /** How many timers and requests lie between it and its gesture or load. */
  readonly depth: number;
  readonly looks: Record<ClockName, number> = { date: 0, performance: 0, event: 0, frame: 0 };
  private forks = 0;
  private draws = 0;

  constructor(id: CauseId, depth = 0) {
    this.id = id;
    this.depth = depth;
  }

  fork(distance = 1): Cause {
    return new Cause([this.id[0], mix(this.id[1] ^ mix(++this.forks))], this.depth + distance);
  }

  /** In [0, 1), with 53 bits. */
  random(): number {
    const next = (): number => mix(mix(~++this.draws) + this.id[1]);
    return ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
  }
}

export class Causes {
  current: Cause;
  /** The latest gesture or load, to which code of unknown descent is put down. */
  private ambient: Cause;
  private turn = 0;

  constructor(seed: number) {
    this.current = this.ambient = new Cause([seed, seed]);
  }

  begin(seed: number): number {
    this.current = this.ambient = new Cause([seed, seed]);
    return seed;
  }

  resumeAmbient(): void {
    this.current = this.ambient;
  }

  enter(cause: Cause): void {
    this.current = cause;
    const turn = ++this.turn;
    let left = TRAILING_MICROTASKS;
    const countDown = (): void => {
      if (turn !== this.turn) return;
      if (--left > 0) queue(countDown);
      else this.resumeAmbient();
    };
    queue(countDown);
  }
}

export function followCauses(causes: Causes): Teardown {
  const timers = (['setTimeout', 'setInterval', 'requestAnimationFrame'] as const).map((name) =>
    wrap(globalThis, name, (call, [callback, ...rest]) => {
      if (typeof callback !== 'function') return call(callback, ...rest);
      const cause = causes.current.fork();
      let ticks = 0;
      return call(
        function (this: unknown, ...args: unknown[]) {
          causes.enter(name === 'setInterval' ? cause.fork(ticks++) : cause);
          return Reflect.apply(callback, this, args);
        },
        ...rest,
      );
    }),
  );
  const fetchedBy = new WeakMap<Response, Cause>();
  const bodies = (['json', 'text', 'arrayBuffer', 'blob'] as const).map((name) =>
    wrap(Response.prototype, name, (call, _, response) => {
      const cause = fetchedBy.get(response);
      return cause ? then.call(call(), (body) => (causes.enter(cause), body)) : call();
    }),
  );
  return together(
    ...timers,
    ...bodies,
    ...INPUTS.map((type) => listen(type, (event) => event.isTrusted && causes.resumeAmbient())),
    wrap(globalThis, 'fetch', (call, args) => {
      const cause = causes.current.fork();
      return then.call(call(...args), (response: Response) => {
        fetchedBy.set(response, cause);
        causes.enter(cause);
        return response;
      });
    }),
    afterCall(globalThis.XMLHttpRequest?.prototype, 'open', (_, request) => {
      const cause = causes.current.fork();
      // A capturing listener runs before the page's, whenever that was added.
      for (const type of ['readystatechange', 'load']) {
        request.addEventListener(type, () => request.readyState === request.DONE && causes.enter(cause), true);
      }
    }),
  );
}

/** A 32-bit integer hash with full avalanche. */
export function mix(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}
