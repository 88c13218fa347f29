// The handlers that each step of a replay runs.
import { register } from './events.ts';
import { INPUT_TYPES, isCustom } from './firing/gestures.ts';
import type { Dispatch, Sighting } from './frames.ts';
import { handlersAmong } from './heuristics.ts';

/** Mirrors `Handled` in `replayer/src/replay/watch.rs`. */
export interface Handled {
  event: string;
  site: number;
}

interface Step {
  position: number;
  /** The first of each kind. */
  sightings: Map<string, { sighting: Sighting; event: string }>;
}

const OTHER_TYPES = new Set(['popstate', 'hashchange', 'resize']);

let report: (step: number, handlers: Handled[]) => void;
let current: Step | undefined;
let isFiring = false;

export const reportStepsTo = (sink: typeof report): void => void (report = sink);
export const beginStep = (position: number): void => void (current = { position, sightings: new Map() });
/** The pointer's way to a target is no part of a step. */
export const endStep = (): void => void (current = undefined);
/** From now on, the events that a library sends as it handles a fired one run no handler. */
export const beginFiring = (): void => void (isFiring = true);

export function dispatchInStep(event: Event): Dispatch | undefined {
  if (isFiring) return register({ event, isDry: true, take: () => {} });
  const step = current;
  if (!step || !(INPUT_TYPES.has(event.type) || OTHER_TYPES.has(event.type) || isCustom(event.type, event.target)))
    return undefined;
  // A request's `input` or a worker's `select` is no input to the page.
  if (!('ownerDocument' in Object(event.target)) && !('document' in Object(event.target))) return undefined;
  return register({ event, isDry: false, take: (sighting) => note(step, sighting) });
}

/** The page may be left at any moment, so it reports at once. */
function note({ position, sightings }: Step, sighting: Sighting): void {
  const event = `${sighting.seen.type}`;
  const key = `${event} ${sighting.site} ${sighting.from?.site}`;
  if (sightings.has(key)) return;
  sightings.set(key, { sighting, event });
  const handlers = handlersAmong([...sightings.values()]).map((item) => ({
    event: item.event,
    site: item.sighting.site,
  }));
  report(position, [...new Map(handlers.map((handler) => [`${handler.event} ${handler.site}`, handler])).values()]);
}
