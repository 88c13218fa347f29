// The path conditions that hold where the code now is: those of the running function and of its callers.
// They get records only when something is written under them.
import { CONDITION, event, use } from './events.ts';
import { join } from './join.ts';
import { CONTROL, type Label, record } from './log.ts';

const CAPACITY = 512;
/** A loop tests the same few labels in turn. */
const REPEATS_LOOKED_FOR = 4;
/** Of the conditions of a function, the latest say most about its result. */
const MOST_IN_RESULT = 6;

const labels = new Int32Array(CAPACITY);
const sites = new Int32Array(CAPACITY);
const records = new Int32Array(CAPACITY);
let count = 0;
let countedIn = 0;

export function height(): number {
  if (countedIn !== event) count = 0;
  countedIn = event;
  return count;
}

/** The code goes on as it does because of a value with this label. */
export function decide(label: Label | undefined, site: number): void {
  if (!label) return;
  use(CONDITION, label, site);
  const top = height();
  for (let index = top - 1; index >= 0 && index >= top - REPEATS_LOOKED_FOR; index -= 1)
    if (labels[index] === label) return;
  if (count < CAPACITY) count += 1;
  labels[count - 1] = label;
  sites[count - 1] = site;
  records[count - 1] = 0;
}

/** Forgets the conditions above `base`, as their function returns. */
export function leave(base: number): void {
  if (count > base) count = base;
}

export function conditionsAbove(base: number): Label {
  let joined = 0;
  const top = height();
  for (let index = top - base > MOST_IN_RESULT ? top - MOST_IN_RESULT : base; index < top; index += 1)
    joined = join(joined, labels[index]);
  return joined;
}

/** The record of the innermost condition, which leads to those around it. */
export function control(): Label {
  let first = height();
  while (first > 0 && records[first - 1] === 0) first -= 1;
  let outer = first > 0 ? (records[first - 1] as Label) : 0;
  for (let index = first; index < count; index += 1)
    outer = records[index] = record(CONTROL, labels[index], outer, sites[index]);
  return outer;
}
