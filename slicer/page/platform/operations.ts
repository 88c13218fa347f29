// The page's latest operation on the browser. Its effects are learnt of later, from a wrapper or an observer.
import { control } from '../graph/control.ts';
import { event } from '../graph/events.ts';
import type { Label } from '../graph/log.ts';
import type { Origin } from '../graph/slots.ts';
import { type Call, proceed } from '../language/calls.ts';

const BY_BROWSER: Origin = { data: 0, site: 0, control: 0 };

let latest = BY_BROWSER;
let latestIn: Label = 0;
let depth = 0;

export function beginOperation(data: Label, site: number): void {
  latest = { data, site, control: control() };
  latestIn = event;
}

export const latestOperation = (): Origin => (latestIn === event ? latest : BY_BROWSER);

/** Whether a script is waiting for the browser, so that an event which fires now is part of that script's. */
export const isOperating = (): boolean => depth > 0;

export function operate(call: Call, data: Label): unknown {
  beginOperation(data, call.site);
  const own = latest;
  depth += 1;
  try {
    return proceed(call);
  } finally {
    depth -= 1;
    latest = own;
  }
}
