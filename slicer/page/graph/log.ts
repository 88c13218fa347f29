// The dependence graph, as a stream of integers. `slicer/src/graph/log.rs` reads it, and says what each field means.
// A label is the position of a record in the stream.
import { newList, newMap } from '../primordials.ts';
import { LONGEST_RECORD, packed, sizeOf } from './packing.ts';

export { FLAG_SHIFT, sizeOf } from './packing.ts';

/** 0 stands for a constant, or for a value that is as the page load left it. */
export type Label = number;

export const EVENT = 1;
export const WRITE = 2;
export const JOIN = 3;
export const CONTROL = 4;
export const USE = 5;
export const IMPORT = 6;
export const FAULT = 7;
export const MARK = 8;

const CAPACITY = 1 << 14;
/** Keys that are made of ids have no end. Further ones stay nameless. */
const MOST_NAMES = 20_000;
/** As in `log.rs`, which then knows that the graph is not whole. */
const MOST_NUMBERS = 40_000_000;

export interface Chunk {
  records: string;
  names: string[];
}

const buffer = new Int32Array(CAPACITY);
let used = 0;
/** The position of the start of the buffer. */
let start = 1;
let newNames = newList<string>();
const nameNumbers = newMap<string, number>();
let deliver: (chunk: Chunk) => void = () => {};

export function deliverTo(receiver: typeof deliver): void {
  deliver = receiver;
}

export const position = (): Label => start + used;

export function record(kind: number, a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0): Label {
  if (used + LONGEST_RECORD > CAPACITY) flush();
  if (start > MOST_NUMBERS) return 0;
  const at = used;
  buffer[at] = kind;
  buffer[at + 1] = a;
  buffer[at + 2] = b;
  buffer[at + 3] = c;
  buffer[at + 4] = d;
  buffer[at + 5] = e;
  buffer[at + 6] = f;
  buffer[at + 7] = g;
  used += sizeOf(kind);
  return start + at;
}

/** Whether the record is still here, so that its fields can be read and changed. */
export const isAtHand = (label: Label): boolean => label >= start;
export const field = (label: Label, index: number): number => buffer[label - start + index] as number;

export function amend(label: Label, index: number, value: number): void {
  if (isAtHand(label)) buffer[label - start + index] = value;
}

export function flush(): void {
  if (used === 0) return;
  const chunk = { records: packed(buffer, used), names: newNames };
  start += used;
  used = 0;
  newNames = newList();
  deliver(chunk);
}

/** Names count from 1. */
export function numberOf(name: unknown): number {
  if (typeof name !== 'string') return typeof name === 'number' ? numberOf('an element') : 0;
  const known = nameNumbers.get(name);
  if (known !== undefined || nameNumbers.size >= MOST_NAMES) return known ?? 0;
  newNames[newNames.length] = name;
  nameNumbers.set(name, nameNumbers.size + 1);
  return nameNumbers.size;
}
