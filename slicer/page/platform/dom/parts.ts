// The slots of a node. They stand in its shadow, under keys that no property has.
import { event } from '../../graph/events.ts';
import type { Label } from '../../graph/log.ts';
import { IN_DOM, type Origin, read, write } from '../../graph/slots.ts';
import { findShadow, labelOfEntry, shadowOf, slotIn } from '../../language/shadows.ts';

/** Which parent it has. */
export const PLACE = '#place';
/** The latest removal of a child. */
export const LOSS = '#loss';
export const TEXT = '#text';
/** What no observer sees: changes while it is out of the document, and those of methods that have no model. */
export const REST = '#rest';

export const attribute = (name: string): string => `@${name}`;
export const classToken = (name: string): string => `.${name}`;
/** State that no attribute holds, such as a field's value. */
export const state = (name: string): string => `%${name}`;
export const listeners = (type: string): string => `on:${type}`;

const LATEST = Symbol();

/** The latest change to any node. */
export let latestChange: Label = 0;

export const readPart = (node: object, part: string, site: number): Label =>
  labelOfEntry(findShadow(node)?.[part], site);

export function writePart(node: object, part: string, old: unknown, value: unknown, origin: Origin, flags = 0): void {
  const shadow = shadowOf(node);
  const slot = slotIn(shadow, part);
  // Table 2 has a write depend on the one that it replaces.
  read(slot, origin.site);
  write(slot, old, value, part, origin, flags | IN_DOM);
  if (old !== value && part[0] !== 'o') shadow[LATEST] = latestChange = slot.writer === event ? slot.label : event;
}

export const latestChangeOf = (node: object): Label => (findShadow(node)?.[LATEST] as Label | undefined) ?? 0;

/** Across shadow roots. */
export const parentOf = (node: Node): Node | null =>
  node.parentNode ?? (node.nodeType === Node.DOCUMENT_FRAGMENT_NODE ? ((node as ShadowRoot).host ?? null) : null);

export function classesIn(text: string | null): string[] {
  const names: string[] = [];
  for (const line of (text ?? '').split('\n')) for (const name of line.split(' ')) if (name) names.push(name);
  return names;
}
