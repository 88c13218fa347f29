// A slot is a place that outlives an event: a property, a captured variable, an entry, an attribute.
import { is, isObject } from '../primordials.ts';
import { control } from './control.ts';
import { event, isLoading, isNewInEvent, READ } from './events.ts';
import { join } from './join.ts';
import { amend, field, FLAG_SHIFT, IMPORT, isAtHand, type Label, numberOf, position } from './log.ts';
import { record, USE, WRITE } from './log.ts';
import { freshPrint, printOf, UNKNOWN } from './prints.ts';

/** Flags of a write. Mirrors `Traits` in `slicer/src/graph/mod.rs`. */
export const IN_DOM = 1;
/** The new value is made from the old, as by `++`. */
export const RELATIVE = 2;
const OF_OBJECT = 4;
/** The slot is named by a hash, and other pages and workers see it. */
const SHARED = 8;
/** The slot says whether something is on the screen. */
export const ON_SCREEN = 16;
/** The name is the app's own, of a property or a key, so none of its characters has a meaning. */
export const NAMED_BY_APP = 32;
/** The name is that of a member of a set. */
export const IN_SET = 64;

const PRINT_FIELD = 3;
const DATA_FIELD = 4;
const CONTROL_FIELD = 5;
/** Beyond this many in one event, as for a parser's position, one record stands for all further values. */
const MOST_RECORDS = 16;

let slots = 0;
/** Where the log stood at the latest effect of any kind. */
export let lastEffect: Label = 0;

export function noteEffect(): void {
  lastEffect = position();
}

export class Slot {
  label: Label;
  /** 0 until its first write has a record. */
  id: number;
  writer: Label;
  print: number;
  initial: unknown;
  /** Whether its label has been handed out since the latest write. */
  isRead: boolean;
  /** How many records its writer has made for it. */
  records: number;

  constructor(label: Label) {
    this.label = label;
    this.id = this.writer = this.print = this.records = 0;
    this.initial = undefined;
    this.isRead = false;
  }
}
Object.setPrototypeOf(Slot.prototype, null);

export function read(slot: Slot, site: number): Label {
  slot.isRead = true;
  // One reason for each pair of events, and for each of script and DOM, is enough.
  if (slot.id !== 0 && slot.writer !== event && isNewInEvent(slot.writer + (slot.id & 1), READ))
    record(USE, event, slot.label, site);
  return slot.label;
}

/** Where a write is made, and what from. */
export interface Origin {
  data: Label;
  site: number;
  /** Given where the write is learnt of after the code has moved on. */
  control?: Label;
}

const isSame = (one: unknown, other: unknown): boolean => is(one, other) && one !== UNKNOWN;

export function write(slot: Slot, old: unknown, value: unknown, name: unknown, origin: Origin, flags = 0): void {
  noteEffect();
  const isUnchanged = isSame(old, value);
  if (slot.id === 0) {
    if (isUnchanged) return;
    if (isLoading) return void (slot.label = origin.data);
    slot.id = (slots += 2) + (flags & IN_DOM);
    slot.initial = old;
  }
  if (!isUnchanged) slot.print = isSame(value, slot.initial) ? 0 : printOf(value);
  const guard = origin.control ?? control();
  if (canAmend(slot, origin.data, flags)) {
    const label = slot.label;
    const keepsData = flags & RELATIVE || slot.records >= MOST_RECORDS;
    const data = keepsData ? join(field(label, DATA_FIELD), origin.data) : origin.data;
    amend(label, PRINT_FIELD, slot.print);
    if (isUnchanged) return;
    if (origin.data !== label) amend(label, DATA_FIELD, data);
    return amend(label, CONTROL_FIELD, guard);
  }
  const data = flags & RELATIVE ? join(origin.data, read(slot, origin.site)) : origin.data;
  const kind = WRITE | ((isObject(value) && value !== UNKNOWN ? flags | OF_OBJECT : flags) << FLAG_SHIFT);
  slot.label = record(kind, event, slot.id, slot.print, data, guard, origin.site, numberOf(name));
  slot.records = slot.writer === event ? slot.records + 1 : 1;
  slot.writer = event;
  slot.isRead = false;
}

/** A loop that writes one slot again and again needs one record, unless a label in use would change its meaning. */
function canAmend(slot: Slot, data: Label, flags: number): boolean {
  if (slot.writer !== event || !isAtHand(slot.label)) return false;
  if (!slot.isRead || data === slot.label || slot.records >= MOST_RECORDS) return true;
  return flags & RELATIVE ? data === 0 : data === field(slot.label, DATA_FIELD);
}

/** A label for what this event does that is no write to a slot, such as starting a timer. */
export function deed(name: string, data: Label, site: number): Label {
  noteEffect();
  return isLoading ? data : record(WRITE, event, 0, 0, data, control(), site, numberOf(name));
}

/** Writes a slot that outlives the page, or that other realms read. Rust matches the two sides. */
export function publish(slot: number, name: string, value: unknown, { data, site }: Origin, flags = 0): void {
  noteEffect();
  const print = isObject(value) ? freshPrint() : printOf(value);
  record(WRITE | ((flags | SHARED) << FLAG_SHIFT), event, slot, print, data, control(), site, numberOf(name));
}

/** The label of such a slot. `carrier` is that of whatever brought its value here. */
export const imported = (slot: number, name: string, carrier: Label, site: number): Label =>
  record(IMPORT, event, slot, carrier, site, numberOf(name));
