// Tells an event, or a library's wrapper of one, from other values. A wrapper is whatever holds the event itself,
// which is surer than the likeness of its property names.
import { getOwnPropertyDescriptor, isObject, newWeakMap, ownKeys } from '../../slicer/page/primordials.ts';
import { type Dispatch, type Frame, inspecting } from './frames.ts';

/** An object with more properties is data. */
const MOST_KEYS = 100;
/** How many objects one search may open. */
const MOST_OBJECTS = 60;
let objectsLeft = 0;

export const dispatches = newWeakMap<object, Dispatch>();
let hasDispatches = false;

export function register(dispatch: Dispatch): Dispatch {
  dispatches.set(dispatch.event, dispatch);
  hasDispatches = true;
  return dispatch;
}

/** Runs no getter. */
export const fieldOf = (owner: object, key: PropertyKey): unknown => getOwnPropertyDescriptor(owner, key)?.value;

/** The outermost value that is an event of a dispatch or wraps one, and that dispatch. */
function eventIn(value: unknown, depth: number): [Event, Dispatch] | undefined {
  if (!isObject(value) || typeof value === 'function') return undefined;
  const dispatch = dispatches.get(value);
  if (dispatch) return [value as Event, dispatch];
  const mayHold = depth > 0 && !(value instanceof EventTarget) && !ArrayBuffer.isView(value);
  const keys = mayHold && objectsLeft-- > 0 ? keysOf(value) : [];
  for (let index = 0; index < keys.length; index += 1) {
    const found = eventIn(fieldOf(value, keys[index] as PropertyKey), depth - 1);
    if (found) return typeof fieldOf(value, 'type') === 'string' ? [value as Event, found[1]] : found;
  }
  return undefined;
}

function keysOf(value: object): PropertyKey[] {
  const keys = Array.isArray(value) && value.length > MOST_KEYS ? [] : ownKeys(value);
  return keys.length > MOST_KEYS ? [] : keys;
}

function eventAmong(args: ArrayLike<unknown>, depth: number): [Event, Dispatch] | undefined {
  return inspecting(() => {
    let found: [Event, Dispatch] | undefined;
    for (let level = 1; !found && level <= depth; level += 1) {
      objectsLeft = MOST_OBJECTS;
      for (let index = 0; !found && index < args.length; index += 1) found = eventIn(args[index], level);
    }
    return found;
  });
}

/** At `depth` 1, an argument is the event or wraps it. Deeper, it may be a queue or a scope that has one. */
export function eventGivenTo({ args, dispatch }: Frame, depth: number): Event | undefined {
  const found = eventAmong(args, depth);
  return found && found[1] === dispatch ? found[0] : undefined;
}

/** A widget may tell the app with an event that it has made up, and that holds none of the browser's. */
export const madeUpEventIn = ({ args }: Frame): Event | undefined =>
  inspecting(() => {
    const first = args[0] as Event | undefined;
    return isObject(first) && typeof first.type === 'string' && 'preventDefault' in first ? first : undefined;
  });

export const dispatchAmong = (args: ArrayLike<unknown>): Dispatch | undefined =>
  hasDispatches ? eventAmong(args, 1)?.[1] : undefined;
