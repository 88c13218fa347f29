// A timer's firing is an event, which the code that set the timer caused.
import { wrap } from '../../../recorder-js/src/patching.ts';
import { rewritten } from '../driver.ts';
import { beginEvent, isBlank, NO_STEP } from '../graph/events.ts';
import { deed } from '../graph/slots.ts';
import { defineMethods, joinOf } from '../language/calls.ts';
import { labelled } from '../language/register.ts';
import { apply, type Callable } from '../primordials.ts';
import { latestOperation, operate } from './operations.ts';

const STARTERS = ['setTimeout', 'setInterval', 'requestAnimationFrame', 'requestIdleCallback'] as const;

export function followTimers(global: typeof globalThis): void {
  for (const name of STARTERS) {
    wrap(global, name as 'setTimeout', (call, args) => {
      const [handler] = args;
      const { data, site } = latestOperation();
      const cause = isBlank ? 0 : deed('a timer', data, site);
      // oxlint-disable-next-line no-eval -- a timer may be given source text
      const run = typeof handler === 'function' ? handler : () => global.eval(rewritten('script', `${handler}`));
      args[0] = (...given: unknown[]): unknown => {
        if (!isBlank) beginEvent('timer', NO_STEP, cause);
        return apply(run as Callable, global, given);
      };
      return call(...args);
    });
  }
  defineMethods(global, STARTERS.join(' '), (call) => labelled(operate(call, joinOf(call.pairs)), 0));
}
