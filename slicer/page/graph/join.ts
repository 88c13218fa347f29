// The label of a value that comes from two others.
import { imul } from '../primordials.ts';
import { field, isAtHand, JOIN, type Label, record } from './log.ts';

const CACHE_BITS = 12;
/** A loop adds the same few labels to a sum again and again, so the sum's latest parts are looked through. */
const DEEPEST_LOOK = 8;

/** Both operands and the result, by a hash of the operands. */
const cache = new Int32Array(3 << CACHE_BITS);

export function join(one: Label | undefined, other: Label | undefined): Label {
  if (!one || one === other) return other ?? 0;
  if (!other) return one;
  return one > other ? joinOrdered(one, other) : joinOrdered(other, one);
}

export function joinAll(labels: (Label | undefined)[]): Label {
  let joined = 0;
  for (let index = 0; index < labels.length; index += 1) joined = join(joined, labels[index]);
  return joined;
}

function joinOrdered(later: Label, earlier: Label): Label {
  const at = 3 * (imul(imul(later, 0x9e3779b1) ^ earlier, 0x85ebca6b) >>> (32 - CACHE_BITS));
  if (cache[at] === later && cache[at + 1] === earlier) return cache[at + 2] as Label;
  const joined = holds(later, earlier) ? later : record(JOIN, later, earlier);
  cache[at] = later;
  cache[at + 1] = earlier;
  cache[at + 2] = joined;
  return joined;
}

function holds(whole: Label, part: Label): boolean {
  let rest = whole;
  for (let depth = 0; depth < DEEPEST_LOOK && isAtHand(rest) && field(rest, 0) === JOIN; depth += 1) {
    if (field(rest, 1) === part || field(rest, 2) === part) return true;
    rest = field(rest, 1);
  }
  return false;
}
