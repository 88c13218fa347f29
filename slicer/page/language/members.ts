// What an array, a `Map` or a `Set` holds. Each member has a slot that says that it is there, and moves with it.
// So a size depends on the events that put the present members in and took others out, and on no other.
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT } from '../graph/prints.ts';
import { type Origin, read, type Slot, write } from '../graph/slots.ts';
import { type Entry, findShadow, labelOfEntry, type Shadow, slotFrom } from './shadows.ts';

/** Of a larger collection the members are not told apart. */
export const MOST_MEMBERS = 500;

/** The slot of what may have changed any member: sorting, or a change to a large collection. */
export const ALL = Symbol();
/** The label of the removals. */
export const GONE = Symbol();
/** The label of the present members, once it has been asked for. */
const PRESENT = Symbol();
/** The slot that was written last. */
const LATEST = Symbol();

/** `present` joins the labels of the members. */
export function labelOfMembers(shadow: Shadow, site: number, present: () => Label): Label {
  labelOfEntry(shadow[LATEST], site);
  const members = (shadow[PRESENT] ??= present()) as Label;
  return join(join(members, shadow[GONE] as Label | undefined), labelOfEntry(shadow[ALL], site));
}

export function noteMember(shadow: Shadow, slot: Slot, site: number): void {
  labelOfEntry(shadow[LATEST], site);
  shadow[LATEST] = slot;
  if (shadow[PRESENT] !== undefined) shadow[PRESENT] = join(shadow[PRESENT] as Label, read(slot, site));
}

export function removeMember(shadow: Shadow, entry: Entry, old: unknown, origin: Origin): Slot {
  const slot = typeof entry === 'object' ? entry : slotFrom(entry);
  write(slot, old, ABSENT, 'a removed member', origin);
  shadow[PRESENT] = undefined;
  noteMember(shadow, slot, origin.site);
  shadow[GONE] = join(shadow[GONE] as Label | undefined, slot.label);
  return slot;
}

/** The labels of all properties or elements, but not of what is in those. */
export function labelOfContents(object: object, site: number): Label {
  const shadow = findShadow(object);
  if (shadow === undefined) return 0;
  return join(labelOfKeys(shadow, site), join(shadow[GONE] as Label | undefined, labelOfEntry(shadow[ALL], site)));
}

export function labelOfKeys(shadow: Shadow, site: number): Label {
  let label = 0;
  for (const key in shadow) label = join(label, labelOfEntry(shadow[key], site));
  return label;
}

export function labelOfLength(list: object, base: Label, site: number): Label {
  const shadow = findShadow(list);
  if (shadow === undefined) return base;
  return join(
    base,
    labelOfMembers(shadow, site, () => labelOfKeys(shadow, site)),
  );
}
