// A timer that is set on an event's way to its handler continues that way, as in a debounced function.
import { wrap } from '../../recorder-js/src/patching.ts';
import { apply } from '../../slicer/page/primordials.ts';
import { type Frame, inFrame, stack } from './frames.ts';

/** A chain of more timers is an animation or a poll. */
const LONGEST_CHAIN = 4;

let chain = 0;

function continued(callback: unknown): unknown {
  const setter: Frame | undefined = stack.top;
  if (!setter?.dispatch || typeof callback !== 'function' || chain >= LONGEST_CHAIN) return callback;
  const length = chain + 1;
  return function (this: unknown, ...args: unknown[]): unknown {
    chain = length;
    try {
      return inFrame(setter, () => apply(callback, this, args));
    } finally {
      chain = 0;
    }
  };
}

/** Where firing events holds timers back, to run them itself. */
export const holder = {
  hold: undefined as ((callback: unknown, delay: number, args: unknown[]) => number) | undefined,
};

export function followTimers(global: typeof globalThis): void {
  wrap(global, 'setTimeout', (call, [callback, ...rest]) => {
    const [delay, ...args] = rest;
    return holder.hold?.(continued(callback), Number(delay) || 0, args) ?? call(continued(callback), ...rest);
  });
  wrap(global, 'requestAnimationFrame', (call, [callback]) => {
    return holder.hold?.(continued(callback), 0, [performance.now()]) ?? call(continued(callback));
  });
}
