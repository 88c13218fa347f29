// The browser makes the mouse events of a tap a moment after the touch has ended, and the clock must wait for them.
import { listen } from '../../recorder-js/src/patching.ts';
import { realSetTimeout } from './clock/real-timers.ts';
import type { Realm } from './realm.ts';

/** Real milliseconds. Only a touch that the browser did not take for a tap waits this long. */
const TAP_PATIENCE = 500;

export function watchTaps({ work }: Realm): void {
  let start: Event | undefined;
  let endTap: (() => void) | undefined;
  listen('touchstart', (event) => (start = event.isTrusted ? event : undefined));
  listen('touchmove', () => (start = undefined));
  listen('touchend', async (event) => {
    if (!start || start.defaultPrevented) return;
    const end = (endTap = work.begin());
    realSetTimeout(end, TAP_PATIENCE);
    await work.nextTask();
    if (event.defaultPrevented) end();
  });
  listen('mouseup', () => endTap?.());
}
