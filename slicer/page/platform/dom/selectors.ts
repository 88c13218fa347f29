// What a search by selector depends on: the names in the selector, on what it found and on what has lost them.
import { join } from '../../graph/join.ts';
import type { Label } from '../../graph/log.ts';
import { UNKNOWN } from '../../graph/prints.ts';
import { IN_DOM, type Origin, write } from '../../graph/slots.ts';
import { labelOfEntry, type Shadow, slotIn } from '../../language/shadows.ts';
import { create, newMap } from '../../primordials.ts';
import { attribute, classesIn, classToken, parentOf, readPart, state } from './parts.ts';
import { labelOfPlace } from './searches.ts';

/** Of a larger subtree that is removed, the rest goes unnoticed. */
const MOST_LOST = 100;
const MOST_REMEMBERED = 2000;

/** By part, tag or `#id`: the latest time that an element with it left the document, or lost it. */
const losses = create(null) as Shadow;
const parsed = newMap<string, string[]>();

const isInName = (letter: string): boolean =>
  letter >= 'a' ||
  (letter >= 'A' && letter <= 'Z') ||
  (letter >= '0' && letter <= '9') ||
  letter === '-' ||
  letter === '_';

const keyOf = (sign: string, name: string): string =>
  sign === '.'
    ? classToken(name)
    : sign === '['
      ? attribute(name)
      : sign === ':'
        ? state(name)
        : sign === '#'
          ? `#${name}`
          : name;

export function namesIn(selector: string): string[] {
  let names = parsed.get(selector);
  if (names !== undefined) return names;
  names = [];
  for (let start = 0, end = 0; start < selector.length; start = end + 1) {
    for (end = start; end < selector.length && isInName(selector[end] as string);) end += 1;
    if (end > start) names.push(keyOf(selector[start - 1] ?? '', selector.slice(start, end)));
  }
  if (parsed.size >= MOST_REMEMBERED) parsed.clear();
  parsed.set(selector, names);
  return names;
}

export function noteLoss(name: string, origin: Origin): void {
  write(slotIn(losses, name), UNKNOWN, UNKNOWN, name, origin, IN_DOM);
}

export function noteRemoval(root: Element, origin: Origin): void {
  const inner = root.getElementsByTagName('*');
  for (let index = -1; index < MOST_LOST && index < inner.length; index += 1) {
    const element = inner[index] ?? root;
    noteLoss(element.localName, origin);
    if (element.hasAttribute('id')) noteLoss(`#${element.getAttribute('id')}`, origin);
    for (const name of classesIn(element.getAttribute('class'))) noteLoss(classToken(name), origin);
  }
}

export function labelOfLosses(names: string[], site: number): Label {
  let label = 0;
  for (const name of names) label = join(label, labelOfEntry(losses[name], site));
  return label;
}

export function labelOfMatch(node: Node, names: string[], site: number): Label {
  let label = labelOfPlace(node, site);
  for (let link: Node | null = node; link !== null; link = parentOf(link))
    for (const name of names) label = join(label, readPart(link, name[0] === '#' ? attribute('id') : name, site));
  return label;
}
