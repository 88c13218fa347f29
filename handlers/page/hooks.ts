// What rewritten scripts call. See `slicer/src/rewrite/calls/mod.rs`.
import { dispatchAmong, eventGivenTo } from './events.ts';
import { FORWARDER, type Frame, MAY_RELAY, NO_HANDLER, ONLY_STORES, stack } from './frames.ts';
import { noteCallAtRest, sightCalled, sightRelayed } from './heuristics.ts';
import { frameOfPropertyHandler } from './listeners.ts';
import { isOwn } from './ownership.ts';

/** The kind of the call whose callee is about to be entered, if it may relay. */
let relaying = 0;
/** The first argument of the function that was last told to return at once. */
let unchanged: unknown;

/** Nothing, where the function is to return at once. */
function enter(site: number, flags: number, args: ArrayLike<unknown>): Frame | undefined {
  const outer = stack.top;
  const frame: Frame = { site, args, caller: outer, outer, dispatch: undefined, within: undefined };
  if (stack.isInspecting) return (stack.top = frame);
  const relay = relaying;
  relaying = 0;
  stack.entered += 1;
  const caller = (frame.caller ??= frameOfPropertyHandler());
  // What runs after a promise or a message has no caller, but may have been given the event.
  frame.dispatch = caller ? caller.dispatch : dispatchAmong(args);
  frame.within = caller?.within;
  if (!frame.dispatch) noteCallAtRest(frame);
  else if (!(flags & NO_HANDLER) && !mayRun(frame, flags, relay)) return void (unchanged = args[0]);
  return (stack.top = frame);
}

function mayRun(frame: Frame, flags: number, relay: number): boolean {
  const { dispatch, within, caller } = frame;
  if (!dispatch || (within && !relay)) return true;
  if (!isOwn(frame.site)) return !(dispatch.isDry && relay === FORWARDER && caller?.site === within?.site);
  if (flags & ONLY_STORES && !eventGivenTo(frame, 1)) return !dispatch.isDry;
  const sighting = within ? sightRelayed(frame, within, relay) : sightCalled(frame, dispatch);
  if (!sighting) {
    // What a view or a subscriber calls is no handler either.
    if (!within) frame.dispatch = undefined;
    return true;
  }
  dispatch.take(sighting);
  if (flags & MAY_RELAY) frame.within = sighting;
  else if (dispatch.isDry) return false;
  else frame.dispatch = frame.within = undefined;
  return true;
}

export const hooks = {
  enter,
  /** Where handlers take a state and give the next, this leaves it as it is. */
  skipped: (): unknown => (typeof unchanged === 'function' || unchanged === false ? undefined : unchanged),
  leave(frame: Frame, awaited: unknown): unknown {
    stack.top = frame.outer;
    frame.outer = undefined;
    relaying = 0;
    return awaited;
  },
  resume(frame: Frame, result: unknown): unknown {
    stack.top = frame;
    stack.entered += 1;
    return result;
  },
  relay(kind: number, argument: unknown): unknown {
    relaying = kind;
    return argument;
  },
  relayed(result: unknown): unknown {
    relaying = 0;
    return result;
  },
};
