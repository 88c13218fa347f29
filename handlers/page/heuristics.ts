// Decides whether a function of the app's is called as a handler, or only because a library has changed some state:
// to render, to compute or to tell a subscriber.
import { newMap } from '../../slicer/page/primordials.ts';
import { eventGivenTo, madeUpEventIn } from './events.ts';
import { BROWSER, type Dispatch, FORWARDER, type Frame, GENERATED, type Sighting, TABLE } from './frames.ts';

/** A library that calls a handler without the event has that event at hand, this many calls up at most. */
const NEAR = 2;
/** How many callers tell one use of a template's expressions from another. */
const CONTEXT = 3;

/** The call graph outside events: the callers of each function. */
const callersAtRest = newMap<number, Map<number, true>>();
const contextsAtRest = newMap<string, true>();

export function noteCallAtRest({ site, caller }: Frame): void {
  if (!caller) return;
  let callers = callersAtRest.get(site);
  if (!callers) callersAtRest.set(site, (callers = newMap()));
  callers.set(caller.site, true);
}

export const noteGeneratedAtRest = (frame: Pick<Frame, 'caller'>): void =>
  void contextsAtRest.set(contextOf(frame), true);

function contextOf(generated: Pick<Frame, 'caller'>): string {
  let context = '';
  for (let [frame, left] = [generated.caller, CONTEXT]; frame && left > 0; frame = frame.caller, left -= 1)
    context += ` ${frame.site}`;
  return context;
}

function eventNear(frame: Frame): Event | undefined {
  for (let [caller, left] = [frame.caller, NEAR]; caller && left > 0; caller = caller.caller, left -= 1) {
    const event = eventGivenTo(caller, left === NEAR ? 3 : 2);
    if (event) return event;
  }
  return undefined;
}

/** For the first function of the app's on the stack of an event. */
export function sightCalled(frame: Frame, { event, isDry }: Dispatch): Sighting | undefined {
  // In a listing, such a handler belongs to the element that is told, and not to the one that was fired at.
  const seen = eventGivenTo(frame, 1) ?? (isDry ? undefined : madeUpEventIn(frame)) ?? eventBehind(frame, event);
  if (seen) return { site: frame.site, seen, from: undefined, isSure: true };
  const isExpression = frame.caller?.site === GENERATED && !contextsAtRest.has(contextOf(frame.caller));
  return isExpression ? { site: frame.site, seen: event, from: undefined, isSure: true, isRemote: true } : undefined;
}

function eventBehind(frame: Frame, event: Event): Event | undefined {
  const { caller, site } = frame;
  if (!caller || caller.site === BROWSER) return event;
  return caller.site !== GENERATED && callersAtRest.get(site)?.has(caller.site) ? undefined : eventNear(frame);
}

/** For the callee of a call that may relay, within a function that has been sighted. */
export function sightRelayed(frame: Frame, from: Sighting, relay: number): Sighting | undefined {
  const isItsOwnCall = frame.caller?.site === from.site;
  if (!isItsOwnCall && (relay === TABLE || relay === FORWARDER)) return undefined;
  const given = eventGivenTo(frame, 1);
  const isSure = relay !== TABLE || given !== undefined || frame.args.length === 0;
  return { site: frame.site, seen: given ?? from.seen, from, isSure };
}

/** Merges the calls of all events, and drops the functions that only dispatch, with what they only seem to relay to. */
export function handlersAmong<Item extends { sighting: Sighting }>(items: Item[]): Item[] {
  const firstCallees = new Map<number, number>();
  const dispatchers = new Set<number>();
  for (const { site, from, isSure } of items.map((item) => item.sighting)) {
    if (!from || from.site === site) continue;
    if (!firstCallees.has(from.site)) firstCallees.set(from.site, site);
    if (isSure || firstCallees.get(from.site) !== site) dispatchers.add(from.site);
  }
  const isReached = ({ from }: Sighting): boolean => !from || (dispatchers.has(from.site) && isReached(from));
  return items.filter(({ sighting }) => !dispatchers.has(sighting.site) && isReached(sighting));
}
