// Algorithm 1: the writes on which a look at a node depends, among its ancestors and in its subtree.
import { event } from '../../graph/events.ts';
import { join } from '../../graph/join.ts';
import type { Label } from '../../graph/log.ts';
import { findShadow, labelOfEntry } from '../../language/shadows.ts';
import { newWeakMap } from '../../primordials.ts';
import { latestChange, LOSS, parentOf, PLACE, readPart, REST } from './parts.ts';

/** Of a larger subtree the rest counts as the latest change anywhere. */
const MOST_NODES = 300;

let places = newWeakMap<Node, Label>();
let placesIn: Label = 0;
let budget = 0;

export function forgetPlaces(): void {
  placesIn = 0;
}

/** What put the node and its ancestors where they are. */
export function labelOfPlace(node: Node, site: number): Label {
  if (placesIn !== event) places = newWeakMap();
  placesIn = event;
  let label = places.get(node);
  if (label === undefined) {
    const parent = parentOf(node);
    label = join(readPart(node, PLACE, site), parent === null ? 0 : labelOfPlace(parent, site));
    places.set(node, label);
  }
  return label;
}

/** A part that nothing has written is as it was when the node came. */
export const labelOfPart = (node: Node, part: string, site: number): Label =>
  readPart(node, part, site) || join(labelOfPlace(node, site), readPart(node, REST, site));

export function labelOfChildren(node: Node, site: number): Label {
  let label = readPart(node, LOSS, site);
  budget = MOST_NODES;
  for (let child = node.firstChild; child !== null; child = child.nextSibling) {
    if (budget-- === 0) return join(label, latestChange);
    label = join(label, readPart(child, PLACE, site));
  }
  return label;
}

/** The parts whose keys start with one of the `signs`. */
export function labelOfParts(node: Node, signs: string, site: number): Label {
  const shadow = findShadow(node);
  let label = 0;
  for (const key in shadow) if (signs.includes(key[0] as string)) label = join(label, labelOfEntry(shadow[key], site));
  return label;
}

export function labelOfSubtree(root: Node, signs: string, site: number): Label {
  budget = MOST_NODES;
  const label = labelWithin(root, signs, site);
  return budget < 0 ? join(label, latestChange) : label;
}

function labelWithin(node: Node, signs: string, site: number): Label {
  let label = labelOfParts(node, signs, site);
  for (let child = node.firstChild; child !== null && budget-- > 0; child = child.nextSibling)
    label = join(label, labelWithin(child, signs, site));
  return label;
}

/** The attributes of the node and its ancestors, which decide how it is drawn. */
export function labelOfLooks(node: Node, site: number): Label {
  let label = 0;
  for (let link: Node | null = node; link !== null; link = parentOf(link))
    label = join(label, labelOfParts(link, '@%', site));
  return label;
}
