// Errors whose messages quote the code. `slicer/src/rewrite/complaints.rs` has the text for the original.
import { ask, type Misuse } from '../driver.ts';
import { thrown } from '../graph/faults.ts';
import type { Label } from '../graph/log.ts';
import { indexOf, lastIndexOf, newMap, SafeTypeError, slice, toText } from '../primordials.ts';

interface Complaint {
  nullish: string;
  other: string;
}

const known = newMap<string, Complaint>();

export function complaint(site: number, misuse: Misuse, value: unknown, label: Label | undefined): unknown {
  const key = `${misuse} ${site}`;
  const texts = known.get(key) ?? (ask({ kind: 'complaint', site, misuse }) as Complaint);
  known.set(key, texts);
  const isNullish = value === undefined || value === null;
  const message = isNullish ? filled(texts.nullish, '{value}', toText(value)) : texts.other;
  return thrown(
    new SafeTypeError(indexOf(message, '{typed}') === 0 ? typed(value) + slice(message, 7) : message),
    label,
  );
}

function filled(template: string, blank: string, text: string): string {
  const at = lastIndexOf(template, blank);
  return at < 0 ? template : slice(template, 0, at) + text + slice(template, at + blank.length);
}

function typed(value: unknown): string {
  if (value === null) return 'object null';
  return typeof value === 'number' || typeof value === 'boolean' ? `${typeof value} ${value}` : typeof value;
}
