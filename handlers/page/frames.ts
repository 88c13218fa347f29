// The stack of calls, as the hooks keep it, and what is found on it.

/** Flags of a function. They mirror `slicer/src/rewrite/calls/mod.rs`. */
export const NO_HANDLER = 1;
export const MAY_RELAY = 2;
export const ONLY_STORES = 4;

/** Kinds of call that may hand an event on. They mirror `slicer/src/rewrite/calls/relays.rs`. */
export const TABLE = 1;
export const WRAPPER = 2;
export const FORWARDER = 3;

/** The sites of frames that are in no script: the browser's call of a listener, and code made from a string. */
export const BROWSER = -1;
export const GENERATED = -2;

export interface Frame {
  site: number;
  args: ArrayLike<unknown>;
  /** Its caller; for the callback of a timer, what set that. */
  caller: Frame | undefined;
  /** What runs on when it returns or awaits. */
  outer: Frame | undefined;
  /** Absent outside events, and where the handler is settled. */
  dispatch: Dispatch | undefined;
  /** The function of the app's that it is, or runs within, while that may yet hand the event on. */
  within: Sighting | undefined;
}

/** One event on its way. */
export interface Dispatch {
  event: Event;
  /** Whether the app's functions return at once, so that the page stays as it is. */
  isDry: boolean;
  take(sighting: Sighting): void;
}

/** A function of the app's that was called as a handler is. */
export interface Sighting {
  site: number;
  /** The event that it or its callers were given, which may be a library's wrapper. */
  seen: Event;
  /** The function that handed the event on to it. */
  from: Sighting | undefined;
  /** False where that may have been a call of a helper from a table. */
  isSure: boolean;
  /** A template's expression called it, far from the event. */
  isRemote?: boolean;
}

export const stack = {
  top: undefined as Frame | undefined,
  /** Counts calls. */
  entered: 0,
  /** While the page's objects are looked at, which can run its proxies. */
  isInspecting: false,
};

/** Runs `act` in a frame that is no function of a script. */
export function inFrame<Result>(frame: Omit<Frame, 'outer'>, act: () => Result): Result {
  const outer = stack.top;
  stack.top = { ...frame, outer };
  try {
    return act();
  } finally {
    stack.top = outer;
  }
}

export function inspecting<Result>(look: () => Result): Result | undefined {
  const wasInspecting = stack.isInspecting;
  stack.isInspecting = true;
  try {
    return look();
  } catch {
    // A revoked proxy, or another origin's window.
    return undefined;
  } finally {
    stack.isInspecting = wasInspecting;
  }
}
