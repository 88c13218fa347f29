// Writes a record of IndexedDB as text. Mirrors `StoreRecord` in `trace/src/format/storage.rs`.
//
// A replay reads it with `devalue`. That library's own writer would be a tenth of the script tag's size.
import { toJson } from './json.ts';
import { bytesAsText, kindOf } from './values.ts';

export type StoreRecord = { json: string } | { devalue: string };

/** devalue gives each of these a negative index, which counts down from -1. The second is a hole in an array. */
const SPECIAL = [undefined, undefined, NaN, Infinity, -Infinity, -0];

/** Plain JSON where that loses nothing, because people and exports can read it. Throws on a `Blob` or a `CryptoKey`. */
export function encodeRecord(entry: unknown): StoreRecord {
  const flat: unknown[] = [];
  const indexes = new Map<unknown, number>();
  let isJson = true;

  const indexOf = (value: unknown): number => {
    const [special, known] = [SPECIAL.findIndex((each) => Object.is(each, value)), indexes.get(value)];
    if (special >= 0 || (known !== undefined && typeof value === 'object' && value)) isJson = false;
    if (special >= 0) return -1 - special;
    if (known !== undefined) return known;
    const index = flat.push(null) - 1;
    indexes.set(value, index);
    flat[index] = flatten(value);
    return index;
  };

  const flatten = (value: unknown): unknown => {
    const kind = kindOf(value);
    if (/^(String|Number|Boolean|Null)$/.test(kind)) return value?.valueOf() ?? null;
    if (kind === 'Array') return Array.from(value as unknown[], indexOf);
    if (kind === 'Object')
      return Object.fromEntries(Object.entries(value as object).map(([name, field]) => [name, indexOf(field)]));
    isJson = false;
    if (kind === 'Date') return [kind, (value as Date).toJSON() ?? ''];
    if (kind === 'BigInt') return [kind, String(value)];
    if (kind === 'RegExp') return [kind, (value as RegExp).source, (value as RegExp).flags];
    if (kind === 'Set') return [kind, ...Array.from(value as Set<unknown>, indexOf)];
    if (kind === 'Map')
      return [
        kind,
        ...Array.from(value as Map<unknown, unknown>)
          .flat()
          .map(indexOf),
      ];
    if (kind === 'ArrayBuffer') return [kind, btoa(bytesAsText(new Uint8Array(value as ArrayBuffer)))];
    if (!ArrayBuffer.isView(value)) throw new Error(kind);
    return [kind, indexOf(value.buffer), value.byteOffset, (value as Uint8Array).length ?? value.byteLength];
  };

  indexOf(entry);
  return isJson ? { json: toJson(entry) } : { devalue: toJson(flat) };
}
