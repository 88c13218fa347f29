// The page's elements as they are before any event is fired, each with a digest that like elements share.
import { mix } from '../../../recorder-js/src/nondeterminism/causes.ts';
import { isObject, ownKeys, textOfFunction } from '../../../slicer/page/primordials.ts';
import { fieldOf } from '../events.ts';
import { inspecting } from '../frames.ts';
import { listenersOf } from '../listeners.ts';
import { INPUT_TYPES } from './gestures.ts';

const UNSEEN = 'head, script, style, template, noscript, link, meta, title, br';
/** An object with more properties, on an element, is not just a list of its handlers. */
const MOST_KEYS = 40;

export interface Item {
  element: Element;
  /** The host, at the top of a shadow tree. */
  parent: Item | undefined;
  tag: string;
  id: string;
  classes: string[];
  attributes: Map<string, string>;
  /** Among its parent's elements, from 1. */
  position: number;
  /** What it listens for itself. For `html`, also what the document and the window do. */
  types: Set<string>;
  /** What is listened for on the way to it. */
  heard: Set<string>;
  shape: number;
}

export function survey(): Item[] {
  const items: Item[] = [];
  const pending: [Element, Item | undefined, number][] = [[document.documentElement, undefined, 1]];
  for (let next; (next = pending.pop());) {
    const [element, parent, position] = next;
    if (!element || element.matches(UNSEEN)) continue;
    const item = describe(element, parent, position);
    items.push(item);
    // A form's fields hide its properties of the same names.
    const childrenOf = (node: ParentNode): Element[] => [...Reflect.get(Element.prototype, 'children', node)];
    for (const children of [childrenOf(element), [...(element.shadowRoot?.children ?? [])]])
      for (let index = children.length; index > 0; index -= 1) pending.push([children[index - 1] as Element, item, index]);
  }
  return items;
}

function describe(element: Element, parent: Item | undefined, position: number): Item {
  const attributes = new Map([...element.attributes].map(({ name, value }) => [name, value]));
  const types = new Set<string>();
  let code = 0;
  for (const target of parent ? [element, element.shadowRoot] : [element, document, window]) {
    for (const [type, listeners] of (target && listenersOf(target)) ?? []) {
      types.add(type);
      for (const listener of listeners) code ^= mix(digestOf(type) + digestOfCode(listener, 1));
    }
    for (const [type, property] of target ? PROPERTIES : []) {
      const handler: unknown = attributes.get(property) ?? inspecting(() => Reflect.get(target as object, property));
      if (!handler) continue;
      types.add(type);
      code ^= mix(digestOf(type) + digestOfCode(handler, 0));
    }
  }
  const tag = element.localName;
  // Rows differ in their numbers, and in what they show.
  const markup = [...attributes].map(([name, value]) => (SHOWN.test(name) ? name : `${name}=${value}`));
  const own = digestOf(`${tag} ${markup.join(' ').replace(/\d+/g, '')}`);
  const shape = mix(mix((parent?.shape ?? 0) ^ own) + code + (inspecting(() => digestOfCode(element, 2)) ?? 0));
  const inherited = [...types].every((type) => parent?.heard.has(type)) ? parent?.heard : undefined;
  const heard = inherited ?? new Set([...(parent?.heard ?? []), ...types]);
  const classes = attributes.get('class')?.split(/\s+/).filter(Boolean) ?? [];
  return { element, parent, tag, id: attributes.get('id') ?? '', classes, attributes, position, types, heard, shape };
}

const PROPERTIES = [...INPUT_TYPES].map((type) => [type, `on${type}`] as const);
const SHOWN = /^(style|title|alt|src|href|value|placeholder|aria-.*)$/;

/** Of the functions that a value is or holds. Libraries that delegate keep an element's handlers on it. */
function digestOfCode(value: unknown, depth: number): number {
  if (typeof value === 'function') return digestOf(textOfFunction(value).slice(0, 200));
  if (depth === 0 || !isObject(value)) return 0;
  const keys = inspecting(() => ownKeys(value)) ?? [];
  if (keys.length > MOST_KEYS) return 0;
  return keys.reduce((sum, key) => (sum + digestOfCode(inspecting(() => fieldOf(value, key)), depth - 1)) >>> 0, 0);
}

function digestOf(text: string): number {
  let digest = 0;
  for (let index = 0; index < text.length; index += 1) digest = Math.imul(digest, 31) + text.charCodeAt(index);
  return mix(digest);
}
