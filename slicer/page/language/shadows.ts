// Keeps the labels of an object's properties beside it, and looks at objects in ways that they cannot notice.
import { ADDRESS, isLoading, use } from '../graph/events.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT, UNKNOWN } from '../graph/prints.ts';
import { read, Slot } from '../graph/slots.ts';
import { create, getOwnPropertyDescriptor, getPrototypeOf, hasOwn, newWeakMap } from '../primordials.ts';

/** A bare label is that of a value which was put there as the object was made. */
export type Entry = Slot | Label | undefined;
export type Shadow = Record<PropertyKey, Entry>;

/** As an entry: copied from what the load left, so not from the event that made the object. Mirrors `literal.rs`. */
export const FROM_LOAD = -1;
/** A proxy shares the shadow of its target, which then has this key. */
const PROXIED = Symbol();

const NO_KEYS = create(null) as object;
/** The shadows of objects that take no private field. */
const refusers = newWeakMap<object, Shadow>();
let hasRefusers = false;
const targets = newWeakMap<object, object>();

/** Its constructor hands back what it is given, so a subclass puts its private fields on that. */
class Given {
  constructor(object: object) {
    return object;
  }
}

/** Most objects die young, and a weak map of them all would cost much of the time and the heap. */
class Shadowed extends Given {
  #shadow: Shadow | undefined;

  static find(object: object): Shadow | undefined {
    try {
      if (#shadow in object) return object.#shadow;
    } catch {
      // A window of another origin.
    }
    return hasRefusers ? refusers.get(object) : undefined;
  }

  static put(object: object, shadow: Shadow): Shadow {
    try {
      (#shadow in object ? object : new Shadowed(object)).#shadow = shadow;
    } catch {
      hasRefusers = true;
      refusers.set(object, shadow);
    }
    return shadow;
  }
}

export const { find: findShadow, put: putShadow } = Shadowed;

export const shadowOf = (object: object): Shadow => findShadow(object) ?? putShadow(object, create(NO_KEYS) as Shadow);

export function shareShadow(object: object, other: object): void {
  putShadow(object, shadowOf(other));
}

export function noteProxy(proxy: object, target: object): void {
  targets.set(proxy, unwrapped(target));
  shareShadow(proxy, target);
  shadowOf(target)[PROXIED] = 1;
}

export const unwrapped = (object: object): object => targets.get(object) ?? object;

/** The same, without a lookup for most objects. */
export const behind = (object: object, shadow: Shadow | undefined): object =>
  shadow !== undefined && shadow[PROXIED] ? unwrapped(object) : object;

export function slotIn(shadow: Shadow, key: PropertyKey): Slot {
  const entry = shadow[key];
  return typeof entry === 'object' ? entry : (shadow[key] = slotFrom(entry));
}

export const slotFrom = (label: Label | undefined): Slot => new Slot(label !== undefined && label > 0 ? label : 0);

export function labelOfEntry(entry: Entry, site: number): Label {
  return typeof entry === 'object' ? read(entry, site) : entry !== undefined && entry > 0 ? entry : 0;
}

/** What has no label of its own has that of the way to its object. Otherwise that way is only an address. */
export function labelWithin(entry: Entry, base: Label, site: number): Label {
  if (entry === undefined || (typeof entry === 'object' && entry.label === 0)) return base;
  use(ADDRESS, base, site);
  return labelOfEntry(entry, site);
}

/** The entry for a copy of a value with this label. */
export const copyOf = (label: Label): Entry => label || (isLoading ? undefined : FROM_LOAD);

/** An own property's value, or `ABSENT`, or `UNKNOWN` where only running code could tell. */
export function peek(object: object, key: PropertyKey): unknown {
  try {
    const descriptor = getOwnPropertyDescriptor(unwrapped(object), key);
    return descriptor === undefined ? ABSENT : hasOwn(descriptor, 'value') ? descriptor.value : UNKNOWN;
  } catch {
    // A window of another origin, or a module that has not run yet.
    return UNKNOWN;
  }
}

/** The same, along the prototype chain. */
export function lookUp(object: object, key: PropertyKey): unknown {
  for (let holder: object | null = object; holder !== null; holder = getPrototypeOf(holder)) {
    const value = targets.has(holder) ? UNKNOWN : peek(holder, key);
    if (value !== ABSENT) return value;
  }
  return ABSENT;
}

/** Objects become keys only by running code, so they all share one. */
export const asKey = (key: unknown): PropertyKey =>
  typeof key === 'string' || typeof key === 'number' || typeof key === 'symbol'
    ? key
    : typeof key === 'function' || (typeof key === 'object' && key !== null)
      ? '[object]'
      : `${key as boolean}`;
