// Puts the timers and animation frames of this window or worker on the virtual clock.
import { listen, wrap } from '../../../recorder-js/src/patching.ts';
import type { Realm } from '../realm.ts';
import type { Timer } from './clock.ts';
import { realSetTimeout } from './real-timers.ts';

/** As in browsers: timers nested deeper than this wait at least `NESTED_DELAY`. */
const FREE_NESTING = 5;
const NESTED_DELAY = 4;
/** No timer is due at once, so that a chain of them cannot keep the clock from moving. */
const LEAST_DELAY = 0.25;
const IDLE_DELAY = 1;
const IDLE_TIME = 50;

/** A task of its own, so that the page's errors are reported as uncaught and its microtasks run, as with a real timer. */
export function inOwnTask(callback: () => void): Promise<void> {
  return new Promise((done) => {
    if (gone && gone === document) return done();
    interrupted = done;
    realSetTimeout(() => {
      done();
      callback();
    });
  });
}

/** A blank document can hand its window on to the next. */
let gone: Document | undefined;
let interrupted: (() => void) | undefined;

export function virtualiseTimers({ clock }: Realm, origin: number): void {
  const timers = new Map<unknown, Timer>();
  let lastId = 0;
  let nesting = 0;

  const schedule = (id: number, due: number, callback: () => void): number => {
    const fire = (): Promise<void> => {
      timers.delete(id);
      return inOwnTask(callback);
    };
    timers.set(id, clock.add({ due, isOfPage: true, fire }));
    return id;
  };

  const start = (
    id: number,
    repeats: boolean,
    [handler, delay, ...args]: [TimerHandler, (number | undefined)?, ...unknown[]],
  ): number => {
    const level = nesting + 1;
    const wait = Math.max(Number(delay) | 0, level > FREE_NESTING ? NESTED_DELAY : LEAST_DELAY);
    return schedule(id, clock.now + wait, () => {
      nesting = level;
      if (repeats) start(id, true, [handler, delay, ...args]);
      try {
        // oxlint-disable-next-line no-eval -- a timer may be given source text
        return typeof handler === 'function' ? Reflect.apply(handler, globalThis, args) : globalThis.eval(handler);
      } finally {
        nesting = 0;
      }
    });
  };

  const cancel = (_: unknown, [id]: unknown[]): void => {
    clock.remove(timers.get(Number(id)));
    timers.delete(Number(id));
  };

  wrap(self, 'setTimeout', (_, args) => start(++lastId, false, args));
  wrap(self, 'setInterval', (_, args) => start(++lastId, true, args));
  wrap(self, 'requestAnimationFrame', (_, [callback]) => {
    const due = clock.nextFrame;
    return schedule(++lastId, due, () => callback(due - origin));
  });
  wrap(self, 'requestIdleCallback', (_, [callback]) =>
    schedule(++lastId, clock.now + IDLE_DELAY, () => {
      const deadline = performance.now() + IDLE_TIME;
      callback({ didTimeout: false, timeRemaining: () => Math.max(0, deadline - performance.now()) });
    }),
  );
  for (const name of ['clearTimeout', 'clearInterval', 'cancelAnimationFrame', 'cancelIdleCallback'] as const)
    wrap(self, name, cancel);

  wrap(AbortSignal, 'timeout', (_, [delay]) => {
    const controller = new AbortController();
    schedule(++lastId, clock.now + delay, () => controller.abort(new DOMException('signal timed out', 'TimeoutError')));
    return controller.signal;
  });
  wrap(globalThis.scheduler, 'postTask', (call, [task, options]) => {
    const waited = new Promise<void>((done) => schedule(++lastId, clock.now + (options?.delay ?? LEAST_DELAY), done));
    return waited.then(() => call(task, { ...options, delay: 0 }));
  });

  // The browser would wait for a refresh in real time.
  listen('DOMContentLoaded', () => {
    const refresh = document.querySelector('meta[http-equiv=refresh i]')?.getAttribute('content') ?? '';
    const [, seconds = '', url] = /^\s*(\d+)[\d.]*\s*[;,]?\s*(?:url\s*=\s*)?['"]?([^'"]*)/i.exec(refresh) ?? [];
    if (Number(seconds) > 0)
      schedule(++lastId, clock.now + Number(seconds) * 1000, () => (url ? location.assign(url) : location.reload()));
  });

  // A frame that is removed runs no more tasks, and the clock that it shares must not wait for one.
  listen('pagehide', (event) => {
    if (!event.isTrusted) return;
    gone = document;
    interrupted?.();
    timers.forEach((timer) => clock.remove(timer));
  });
}
