// A literal passes the labels of its parts on, and is no write. Replacing a part of a copy is one.
import { isBlank } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT, UNKNOWN } from '../graph/prints.ts';
import { deed } from '../graph/slots.ts';
import { is, isObject, keys } from '../primordials.ts';
import { type Items, labelOfItem } from './iteration.ts';
import { ALL, GONE, labelOfLength, MOST_MEMBERS } from './members.ts';
import { copyOf, findShadow, labelOfEntry, labelWithin, peek, shadowOf, unwrapped } from './shadows.ts';

/** `parts` holds keys, and sources in arrays of one, each followed by a label. */
export function object(made: object, site: number, ...parts: unknown[]): object {
  if (isBlank) return made;
  let copied: object | undefined;
  for (let index = 0; index < parts.length; index += 2) {
    const part = parts[index] as PropertyKey | [unknown];
    const label = (parts[index + 1] as Label | undefined) ?? 0;
    if (typeof part !== 'object') {
      if (label !== 0 || copied) shadowOf(made)[part] = label || undefined;
    } else if (isObject(part[0])) {
      copyProperties(made, part[0], label, site);
      copied ??= part[0];
    }
  }
  if (copied) noteReplaced(made, copied, site);
  return made;
}

/** The enumerable keys that can be seen without running code, up to a limit. */
export function keysOf(source: object): string[] {
  try {
    const all = keys(unwrapped(source));
    return all.length > MOST_MEMBERS ? [] : all;
  } catch {
    return [];
  }
}

function copyProperties(copy: object, source: object, base: Label, site: number): void {
  const from = findShadow(source);
  const to = shadowOf(copy);
  const names = keysOf(source);
  for (let index = 0; index < names.length; index += 1) {
    const name = names[index] as string;
    to[name] = copyOf(labelWithin(from?.[name], base, site));
  }
}

function noteReplaced(made: object, original: object, site: number): void {
  const names = keysOf(original);
  const shadow = shadowOf(made);
  for (let index = 0; index < names.length; index += 1) {
    const name = names[index] as string;
    const old = peek(original, name);
    if (old !== UNKNOWN && old !== ABSENT && !is(old, peek(made, name)))
      shadow[name] = deed(name, labelOfEntry(shadow[name], site), site) || undefined;
  }
}

export function array(made: unknown[], ...parts: (Label | Items | undefined)[]): unknown[] {
  if (isBlank) return made;
  let filled = 0;
  for (let index = 0; index < parts.length; index += 1) {
    const part = parts[index];
    if (typeof part === 'object') filled += spreadInto(made, filled, part);
    else if (part) shadowOf(made)[filled++] = part;
    else filled += 1;
  }
  return made;
}

/** Returns the number of items, as far as it is known. */
function spreadInto(made: unknown[], start: number, items: Items): number {
  const { list, label, site } = items;
  const shadow = shadowOf(made);
  const length = list && peek(list, 'length');
  if (typeof length !== 'number' || length > MOST_MEMBERS) {
    shadow[ALL] = join(shadow[ALL] as Label | undefined, list ? labelOfLength(list, label, site) : label);
    return typeof length === 'number' ? length : 0;
  }
  for (let index = 0; index < length; index += 1) shadow[start + index] = copyOf(labelOfItem(items, index));
  shadow[GONE] = join(shadow[GONE] as Label | undefined, findShadow(list as object)?.[GONE] as Label | undefined);
  return length;
}
