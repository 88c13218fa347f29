// Loops, spreading and destructuring. The engine does the work; these hooks find the label of each part.
import { entriesOf } from '../builtins/collections.ts';
import { decide } from '../graph/control.ts';
import { isBlank } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT, UNKNOWN } from '../graph/prints.ts';
import { apply, asyncIterator, isArray, isObject, iterator, newList, toObject } from '../primordials.ts';
import { argument, type Pairs, takenPairs } from './calls.ts';
import { complaint } from './complaints.ts';
import { labelOfSpecialKeys } from './kinds.ts';
import { labelOfContents, labelOfLength } from './members.ts';
import { labelOfProperty } from './properties.ts';
import { labelled, register } from './register.ts';
import { lookUp, peek, shadowOf, unwrapped } from './shadows.ts';

export interface Items {
  /** An array that has the items in order, where there is one. */
  list: unknown[] | undefined;
  label: Label;
  site: number;
  taken: number;
}

/** What a pattern takes apart. */
let subject: unknown;
let subjectLabel: Label = 0;

export function itemsOf(source: unknown, label: Label, site: number): Items {
  if (isBlank || !isObject(source)) return { list: undefined, label, site, taken: 0 };
  const target = unwrapped(source);
  const list = isArray(target) || peek(target, 'callee') !== ABSENT ? (target as unknown[]) : entriesOf(target, site);
  return { list, label: list ? label : join(label, labelOfContents(target, site)), site, taken: 0 };
}

export const labelOfItem = ({ list, label, site }: Items, index: number): Label =>
  list ? labelOfProperty(list, label, index, site) : label;

const mayHave = (source: unknown, key: symbol): boolean => {
  const method = lookUp(toObject(source) as object, key);
  return method === UNKNOWN || typeof method === 'function';
};

function checkIterable(source: unknown, label: Label | undefined, site: number, isAsync: boolean): void {
  if (
    source === undefined ||
    source === null ||
    !(mayHave(source, iterator) || (isAsync && mayHave(source, asyncIterator)))
  )
    throw complaint(site, 'iterate', source, label);
}

/** Only a getter or a trap can tell whether some sources are iterable. It must run once, so these get a stand-in. */
function iterable(source: unknown, label: Label | undefined, site: number): unknown {
  checkIterable(source, label, site, false);
  if (!isObject(source) || lookUp(source, iterator) !== UNKNOWN) return source;
  const method = (source as Record<symbol, unknown>)[iterator];
  if (typeof method !== 'function') throw complaint(site, 'iterate', source, label);
  return { [iterator]: () => apply(method, source, []) };
}

function begin(source: unknown, label: Label | undefined, site: number): Items {
  const items = itemsOf(source, label ?? 0, site);
  decide(items.list ? labelOfLength(items.list, items.label, site) : items.label, site);
  return (register.items = items);
}

export function iterate(source: unknown, label: Label | undefined, site: number): unknown {
  const checked = iterable(source, label, site);
  begin(source, label, site);
  return checked;
}

export function iterateAsync(source: unknown, label: Label | undefined, site: number): unknown {
  checkIterable(source, label, site, true);
  begin(source, label, site);
  return source;
}

/** For `for … in`. A key has the label of the way to its object. */
export function enumerate(object: unknown, label: Label | undefined, site: number): unknown {
  if (isObject(object) && !isBlank)
    decide(join(label, join(labelOfContents(object, site), labelOfSpecialKeys(object, site))), site);
  register.items = itemsOf(undefined, label ?? 0, site);
  return object;
}

export function next(items: Items): void {
  subjectLabel = labelOfItem(items, items.taken);
  subject = items.list && peek(items.list, items.taken);
  items.taken += 1;
}

export function spread(source: unknown, label: Label | undefined, site: number): Pairs {
  const checked = iterable(source, label, site);
  const items = begin(source, label, site);
  const pairs = newList<unknown>();
  for (const value of checked as Iterable<unknown>) {
    const index = pairs.length;
    pairs[index] = value;
    pairs[index + 1] = labelOfItem(items, index >> 1);
  }
  return pairs;
}

export function unpack(value: unknown, label: Label | undefined, site: number): unknown {
  if (value === undefined || value === null) throw complaint(site, 'destructure', value, label);
  subject = value;
  subjectLabel = label ?? 0;
  return labelled(value, label);
}

export function unpackItems(value: unknown, label: Label | undefined, site: number): unknown {
  checkIterable(value, label, site, false);
  return unpack(value, label, site);
}

export function unpackArgument(index: number): void {
  subject = 2 * index < takenPairs().length ? takenPairs()[2 * index] : undefined;
  subjectLabel = argument(index);
}

/** The label at a path within the subject. `null` stands for any key. */
export function part(site: number, ...path: (PropertyKey | null)[]): Label {
  if (isBlank) return 0;
  let value = subject;
  let label = subjectLabel;
  for (let depth = 0; depth < path.length && isObject(value) && value !== UNKNOWN; depth += 1) {
    const key = path[depth] as PropertyKey | null;
    if (key === null) return join(label, labelOfContents(value, site));
    label = labelOfProperty(value, label, key, site);
    if (depth + 1 < path.length) value = peek(value, key);
  }
  return label;
}

/** Labels the elements of a rest parameter, or of `arguments`. */
export function rest(list: unknown, first: number): void {
  const pairs = takenPairs();
  if (!isObject(list)) return;
  for (let index = first; 2 * index < pairs.length; index += 1)
    if (argument(index)) shadowOf(list)[index - first] = argument(index);
}
