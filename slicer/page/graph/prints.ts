// A print is a number that stands for a value, so that Rust can tell which writes of a slot wrote the same.
import { charCodeAt, create, imul } from '../primordials.ts';

/** Stands for a value that cannot be looked at. It equals no other, nor itself. */
export const UNKNOWN = create(null) as object;
/** Stands for the value of a property or entry that is not there. */
export const ABSENT = Symbol('absent');

/** Of a longer text, this many characters at even distances count. */
const MOST_CHARACTERS = 256;

let freshPrints = 0;

/** Even, and so unlike the print of any primitive. */
export const freshPrint = (): number => (freshPrints = (freshPrints + 2) & 0x3fffffff);

/** Odd, and small enough for V8 to keep unboxed. */
export const mixed = (one: number, other: number): number =>
  (imul(imul(one, 0x01000193) ^ other, 0x9e3779b1) >>> 2) | 1;

export function printOf(primitive: unknown): number {
  switch (typeof primitive) {
    case 'string':
      return printOfText(primitive);
    case 'number':
      return mixed(primitive | 0, ((primitive % 1) * 0x10000) | 0);
    case 'boolean':
      return primitive ? 3 : 5;
    case 'undefined':
      return 7;
    case 'bigint':
      return printOfText(`${primitive}`);
    default:
      return primitive === null ? 9 : primitive === ABSENT ? 11 : freshPrint();
  }
}

function printOfText(text: string): number {
  const stride = 1 + ((text.length / MOST_CHARACTERS) | 0);
  let hash = text.length;
  for (let index = 0; index < text.length; index += stride) hash = imul(hash ^ charCodeAt(text, index), 0x01000193);
  return mixed(hash, 1);
}
