// What an array, a `Map` or a `Set` holds. Each member has a slot that says that it is there, and moves with it.
// So a size depends on the events that put the present members in and took others out, and on no other.
import { event } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT, UNKNOWN } from '../graph/prints.ts';
import { type Origin, read, type Slot, write } from '../graph/slots.ts';
import { newList } from '../primordials.ts';
import { type Entry, findShadow, labelOfEntry, type Shadow, slotFrom } from './shadows.ts';

/** Of a larger collection the members are not told apart. */
export const MOST_MEMBERS = 500;

/** The slot of what may have changed any member: sorting, or a change to a large collection. */
export const ALL = Symbol();
/** The label of the removals, and of the insertions that moved other members. */
export const GONE = Symbol();
/** The label of the present members, once it has been asked for. */
const PRESENT = Symbol();
/** The slot of the changes that have moved members to other indexes. */
export const MOVED = Symbol();
/** The slots whose writers a reader of the whole depends on, and the latest event that has read them. */
const WRITTEN = Symbol();
const SURVEYED = Symbol();
/** One event then reads them and stands for them all, so that reading a size has a bounded cost. */
const MOST_WRITTEN = 32;

interface Writers {
  [WRITTEN]?: Slot[];
  [SURVEYED]?: Label;
}

function readWritten(writers: Writers, site: number): void {
  const slots = writers[WRITTEN];
  if (slots === undefined || writers[SURVEYED] === event) return;
  writers[SURVEYED] = event;
  for (let index = 0; index < slots.length; index += 1) read(slots[index] as Slot, site);
}

function noteWritten(writers: Writers, slot: Slot, site: number): void {
  let slots = (writers[WRITTEN] ??= newList());
  for (let index = slots.length - 1; index >= 0; index -= 1) if (slots[index] === slot) return;
  if (slots.length === MOST_WRITTEN) {
    readWritten(writers, site);
    slots = writers[WRITTEN] = newList();
    write((slots[0] = slotFrom(0)), UNKNOWN, UNKNOWN, 'the members', { data: 0, site });
  }
  slots[slots.length] = slot;
}

/** `present` joins the labels of the members. */
export function labelOfMembers(shadow: Shadow, site: number, present: () => Label): Label {
  readWritten(shadow as Writers, site);
  const members = (shadow[PRESENT] ??= present()) as Label;
  return join(join(members, shadow[GONE] as Label | undefined), labelOfEntry(shadow[ALL], site));
}

export function noteMember(shadow: Shadow, slot: Slot, site: number): void {
  noteWritten(shadow as Writers, slot, site);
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
  readWritten(shadow as Writers, site);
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
