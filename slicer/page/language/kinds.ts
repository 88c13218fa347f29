// Objects whose state is not in their properties have a kind, which knows where it is.
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import type { Origin } from '../graph/slots.ts';
import { getPrototypeOf, newWeakMap, toStringTag } from '../primordials.ts';
import type { Call } from './calls.ts';
import { peek, unwrapped } from './shadows.ts';
import { global } from './variables.ts';

export interface Kind {
  /** The label of a property. Nothing, where it is an ordinary one. */
  get?(object: never, key: PropertyKey, base: Label, site: number): Label | undefined;
  /** Comes before an assignment. Returns whether that is dealt with. */
  set?(object: never, key: PropertyKey, value: unknown, origin: Origin): boolean;
  /** The label of which properties it has. */
  keys?(object: never, site: number): Label;
  /** Makes a call of a built-in method, and leaves its label in the register. */
  call?(call: Call, object: never): unknown;
  /** Sees each instance that the page constructs. */
  made?(object: never, call: Call): void;
}

export const PLAIN: Kind = Object.create(null) as Kind;

/** An export has a slot by its name. See `rules/module.rs`. */
const NAMESPACE = Object.setPrototypeOf(
  { get: (_, key, base, site) => (typeof key === 'string' ? join(base, global(key, site)) : base) } satisfies Kind,
  null,
) as Kind;

const isNamespace = (object: object): boolean => peek(object, toStringTag) === 'Module';

const OBJECTS = Object.prototype;
/** By prototype. */
const kinds = newWeakMap<object, Kind>();
const kindsByTag = Object.create(null) as Record<string, Kind | undefined>;
let kindOfOthers = PLAIN;

export function defineKind(prototype: object, kind: Kind): void {
  kinds.set(prototype, Object.setPrototypeOf(kind, null) as Kind);
}

/** By the name of a Web IDL interface, so that none has to be loaded before the page uses it. */
export function defineInterfaces(tags: string, kind: Kind): void {
  for (const tag of tags.split(' ')) kindsByTag[tag] = Object.setPrototypeOf(kind, null) as Kind;
}

/** For an interface that has no kind of its own. */
export function defineOtherInterfaces(kind: Kind): void {
  kindOfOthers = kind;
}

/** `object` is no proxy. */
export function kindOf(object: object): Kind {
  const prototype = getPrototypeOf(object);
  if (prototype === OBJECTS) return PLAIN;
  if (prototype === null) return isNamespace(object) ? NAMESPACE : PLAIN;
  return kinds.get(prototype) ?? classify(prototype);
}

function classify(prototype: object): Kind {
  let kind = PLAIN;
  for (let link: object | null = prototype; link !== null; link = getPrototypeOf(unwrapped(link))) {
    const tag = peek(link, toStringTag);
    const known = (typeof tag === 'string' ? kindsByTag[tag] : undefined) ?? kinds.get(link);
    if (known !== undefined && known !== PLAIN) kind = known;
    else if (typeof tag === 'string') kind = kindOfOthers;
    if (kind !== PLAIN && kind !== kindOfOthers) break;
  }
  kinds.set(prototype, kind);
  return kind;
}

// A prototype, or an object made from one, is of the kind without being an instance, and the browser's getters refuse it.

export function getSpecial(object: object, key: PropertyKey, base: Label, site: number): Label | undefined {
  try {
    return kindOf(object).get?.(object as never, key, base, site);
  } catch {
    return undefined;
  }
}

export function labelOfSpecialKeys(object: object, site: number): Label {
  try {
    return kindOf(unwrapped(object)).keys?.(object as never, site) ?? 0;
  } catch {
    return 0;
  }
}

export function setSpecial(object: object, key: PropertyKey, value: unknown, origin: Origin): boolean {
  try {
    return kindOf(object).set?.(object as never, key, value, origin) ?? false;
  } catch {
    return false;
  }
}
