// Makes short text of a log's records, for their way to Rust. `slicer/src/graph/packing.rs` reads it, and says how.
import { detached } from '../primordials.ts';

/** A record's first integer holds its kind, and above that its flags. */
export const FLAG_SHIFT = 4;
export const LONGEST_RECORD = 8;

const SIZES = new Uint8Array([0, 5, 8, 3, 4, 4, 6, 5, 2]);
const KIND = (1 << FLAG_SHIFT) - 1;
const DIGIT_BITS = 5;
const DIGIT = (1 << DIGIT_BITS) - 1;
const MOST_DIGITS = 7;
const EARLIER_ZERO = 48;
const LAST_ZERO = 93;

const { ArrayBuffer: Memory, Int32Array: Numbers, Uint8Array: Bytes } = globalThis;
/** Absent outside a browser, where nobody takes the log. */
const decoder = globalThis.TextDecoder && new TextDecoder();
const decode = decoder && detached<TextDecoder, [Uint8Array], string>(TextDecoder.prototype.decode);

export const sizeOf = (first: number): number => SIZES[first & KIND] as number;

export function packed(records: Int32Array, length: number): string {
  const memory = new Memory(length * MOST_DIGITS);
  const bytes = new Bytes(memory);
  const latest = new Numbers((KIND + 1) * LONGEST_RECORD);
  let count = 0;
  for (let at = 0; at < length;) {
    const kind = (records[at] as number) & KIND;
    for (let field = 0, size = sizeOf(kind); field < size; field += 1) {
      const value = records[at++] as number;
      const change = field === 0 ? value : (value - (latest[kind * LONGEST_RECORD + field] as number)) | 0;
      let rest = (change << 1) ^ (change >> 31);
      for (; rest >>> DIGIT_BITS; rest >>>= DIGIT_BITS) bytes[count++] = EARLIER_ZERO + (rest & DIGIT);
      bytes[count++] = LAST_ZERO + rest;
      latest[kind * LONGEST_RECORD + field] = value;
    }
  }
  return decoder ? decode(decoder, new Bytes(memory, 0, count)) : '';
}
