// Table 1's get and put.
import { decide } from '../graph/control.ts';
import { ADDRESS, isBlank, use } from '../graph/events.ts';
import { suspect } from '../graph/faults.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT, UNKNOWN } from '../graph/prints.ts';
import { NAMED_BY_APP, noteEffect, type Origin, RELATIVE, write } from '../graph/slots.ts';
import { getPrototypeOf, isObject } from '../primordials.ts';
import { isBeingBuilt, offerToSetter } from './calls.ts';
import { getSpecial, setSpecial } from './kinds.ts';
import { combined } from './operators.ts';
import { labelled, register } from './register.ts';
import { asKey, behind, findShadow, labelWithin, peek, shadowOf, slotIn, unwrapped } from './shadows.ts';

const OBJECTS = Object.prototype;

export function labelOfProperty(object: unknown, base: Label, key: PropertyKey, site: number): Label {
  if (!isObject(object)) {
    if (object === undefined || object === null) suspect(base);
    return base;
  }
  const shadow = findShadow(object);
  const target = behind(object, shadow);
  if (getPrototypeOf(target) === OBJECTS) return labelWithin(shadow?.[key], base, site);
  const special = getSpecial(target, key, base, site);
  if (special !== undefined) return special;
  return labelWithin(shadow?.[key] ?? inheritedEntry(target, key), base, site);
}

function inheritedEntry(object: object, key: PropertyKey): ReturnType<typeof slotIn> | Label | undefined {
  for (let link = getPrototypeOf(object); link !== null && link !== OBJECTS;) {
    const shadow = findShadow(link);
    if (shadow === undefined || shadow[key] !== undefined) return shadow?.[key];
    link = getPrototypeOf(behind(link, shadow));
  }
  return undefined;
}

/** Comes before the assignment. With an operator, `value` is its right side. */
export function put(
  object: unknown,
  base: Label,
  key: PropertyKey,
  value: unknown,
  origin: Origin,
  operator = '',
): void {
  if (!isObject(object)) return object === undefined || object === null ? suspect(base) : undefined;
  use(ADDRESS, base, origin.site);
  const target = unwrapped(object);
  if (setSpecial(target, key, operator ? UNKNOWN : value, origin)) return;
  const old = typeof key === 'string' && key[0] === '#' ? UNKNOWN : peek(target, key);
  if (old === ABSENT && isBeingBuilt(target)) {
    noteEffect();
    if (origin.data) shadowOf(target)[key] = origin.data;
  } else if (old !== value || operator || old === UNKNOWN || findShadow(target)?.[key] !== undefined) {
    const result = operator ? combined(old, operator, value) : value;
    const flags = (operator ? RELATIVE : 0) | (typeof key === 'string' ? NAMED_BY_APP : 0);
    write(slotIn(shadowOf(target), key), old, result, key, origin, flags);
  } else noteEffect();
}

export function get(object: unknown, base: Label | undefined, key: PropertyKey, site: number): unknown {
  register.label = isBlank ? 0 : labelOfProperty(object, base ?? 0, key, site);
  return object;
}

export function getAt(
  key: unknown,
  keyLabel: Label | undefined,
  object: unknown,
  base: Label | undefined,
  site: number,
): unknown {
  register.label = isBlank ? 0 : join(labelOfProperty(object, base ?? 0, asKey(key), site), keyLabel);
  return key;
}

export function set(
  value: unknown,
  label: Label | undefined,
  object: unknown,
  base: Label | undefined,
  key: unknown,
  site: number,
): unknown {
  if (!isBlank) {
    put(object, base ?? 0, asKey(key), value, { data: label ?? 0, site });
    offerToSetter(object, base ?? 0, value, label ?? 0);
  }
  return labelled(value, label);
}

export function combine(
  value: unknown,
  label: Label | undefined,
  object: unknown,
  base: Label | undefined,
  key: unknown,
  site: number,
  operator: string,
): unknown {
  if (isBlank) return value;
  const old = labelOfProperty(object, base ?? 0, asKey(key), site);
  const isKnown = isObject(object) && findShadow(object)?.[asKey(key)] !== undefined;
  put(object, base ?? 0, asKey(key), value, { data: isKnown ? (label ?? 0) : join(label, old), site }, operator);
  return labelled(value, labelOfProperty(object, base ?? 0, asKey(key), site));
}

type Access = (object: unknown, base: Label, key: PropertyKey, site: number) => void;

/** The hooks for `a.b` and for `a[b]`, which hand back the object and the key. */
function hooksFor(access: Access): { named: typeof get; computed: typeof getAt } {
  return {
    named(object, base, key, site) {
      if (!isBlank) access(object, base ?? 0, key, site);
      return object;
    },
    computed(key, keyLabel, object, base, site) {
      use(ADDRESS, keyLabel, site);
      if (!isBlank) access(object, join(base, keyLabel), asKey(key), site);
      return key;
    },
  };
}

export const { named: increment, computed: incrementAt } = hooksFor((object, base, key, site) =>
  combine(1, 0, object, base, key, site, '+'),
);
export const { named: decrement, computed: decrementAt } = hooksFor((object, base, key, site) =>
  combine(1, 0, object, base, key, site, '-'),
);
export const { named: overwrite, computed: overwriteAt } = hooksFor((object, base, key, site) =>
  put(object, base, key, UNKNOWN, { data: 0, site }),
);
export const { named: erase, computed: eraseAt } = hooksFor((object, base, key, site) =>
  put(object, base, key, ABSENT, { data: 0, site }),
);
/** For the left side of `||=` and its like. */
export const { named: decideBy, computed: decideByAt } = hooksFor((object, base, key, site) =>
  decide((register.label = labelOfProperty(object, base, key, site)), site),
);

export function has(
  key: unknown,
  keyLabel: Label | undefined,
  object: unknown,
  base: Label | undefined,
  site: number,
): boolean {
  getAt(key, keyLabel, object, base, site);
  const label = register.label;
  return labelled((key as PropertyKey) in (object as object), label);
}
