// Which event is running, and what it has relied on.
import { imul } from '../primordials.ts';
import { amend, EVENT, field, FLAG_SHIFT, isAtHand, type Label, MARK, numberOf, position } from './log.ts';
import { record, sizeOf, USE } from './log.ts';

/** Ways in which an event uses a label. Mirrors `Use` in `slicer/src/graph/mod.rs`. */
export const READ = 0;
export const CONDITION = 1;
export const ADDRESS = 2;
export const TARGET = 3;
export const SETTING = 4;
export const CAUSE = 5;
export const IDLE_CONDITION = 6;

/** What is known of an event as a whole. Mirrors `Marks` there. */
export const HANDLED = 1;
export const READS_DOM = 2;

export const NO_STEP = -1;
const CACHE_BITS = 11;

/** The label of its record. */
export let event: Label = record(EVENT, NO_STEP, 0, 0, numberOf('load'));
const LOAD = event;
/** Before the first step of a visit no value has a label, and the hooks have next to nothing to do. */
export let isBlank = true;
/** What the load writes is there whichever steps are kept, so it needs no record. */
export let isLoading = true;

let marks = 0;
let clock = (): number => 0;
let beforeEnd = (): void => {};
/** The label and kind of a use, and the event that last made it, by their hash. */
const made = new Int32Array(2 << CACHE_BITS);

export function wake(): void {
  isBlank = false;
}

/** `now` gives whole milliseconds. `finish` completes the records of an event before the next begins. */
export function timeEventsBy(now: () => number, finish: () => void): void {
  clock = now;
  beforeEnd = finish;
  amend(LOAD, 3, now());
}

/** An event belongs to `step`, or else to the step of the event that made `cause`. */
export function beginEvent(name: string, step: number, cause: Label): void {
  beforeEnd();
  isBlank = isLoading = false;
  marks = 0;
  event = record(EVENT, step, cause, clock(), numberOf(name));
}

/** For a cause that has a label only within the event. */
export const setCause = (cause: Label): void => amend(event, 2, cause);

export function mark(flag: number): void {
  if (marks & flag) return;
  marks |= flag;
  record(MARK | (flag << FLAG_SHIFT), event);
}

const placeOf = (key: number): number => 2 * (imul(key, 0x9e3779b1) >>> (32 - CACHE_BITS));

/** Whether this event has not yet been seen with the key. It may say so twice. */
export function isNewInEvent(label: Label, kind: number): boolean {
  const key = label * 8 + kind;
  const at = placeOf(key);
  if (made[at] === key && made[at + 1] === event) return false;
  made[at] = key;
  made[at + 1] = event;
  return true;
}

export function use(kind: number, label: Label | undefined, site: number): void {
  if (label && isNewInEvent(label, kind)) record(USE | (kind << FLAG_SHIFT), event, label, site);
}

/** Rule 2: the conditions since `from` guarded code that changed nothing. */
export function retractConditions(from: Label): void {
  for (let at = from; isAtHand(at) && at < position(); at += sizeOf(field(at, 0))) {
    if (field(at, 0) !== (USE | (CONDITION << FLAG_SHIFT))) continue;
    amend(at, 0, USE | (IDLE_CONDITION << FLAG_SHIFT));
    made[placeOf(field(at, 2) * 8 + CONDITION)] = 0;
  }
}
