// The page's elements as they are before any event is fired, each with a digest that like elements share.
import { mix } from '../../../recorder-js/src/nondeterminism/causes.ts';
import { isObject, ownKeys, textOfFunction } from '../../../slicer/page/primordials.ts';
import { fieldOf } from '../events.ts';
import { inspecting } from '../frames.ts';
import { listenersOf, propertyHandlersOf } from '../listeners.ts';
import { INPUT_TYPES } from './gestures.ts';

const UNSEEN = new Set(['head', 'script', 'style', 'template', 'noscript', 'link', 'meta', 'title', 'br']);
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

export const survey = (): Item[] => inspecting(walk) ?? [];

function walk(): Item[] {
  const items: Item[] = [];
  const pending: [Element, Item | undefined, number][] = [[document.documentElement, undefined, 1]];
  for (let next; (next = pending.pop());) {
    const [element, parent, position] = next;
    if (!element || UNSEEN.has(element.localName)) continue;
    const item = describe(element, parent, position);
    items.push(item);
    // A form's fields hide its properties of the same names.
    const own = Reflect.get(Element.prototype, 'children', element);
    for (const children of element.shadowRoot ? [own, element.shadowRoot.children] : [own])
      for (let index = children.length; index > 0; index -= 1)
        pending.push([children[index - 1] as Element, item, index]);
  }
  return items;
}

function describe(element: Element, parent: Item | undefined, position: number): Item {
  const attributes = new Map(element.getAttributeNames().map((name) => [name, element.getAttribute(name) ?? '']));
  const types = new Set<string>();
  let code = 0;
  for (const target of parent ? [element, element.shadowRoot] : [element, document, window]) {
    for (const [type, listeners] of (target && listenersOf(target)) ?? []) {
      types.add(type);
      for (const listener of listeners) code ^= mix(digestOf(type) + digestOfCode(listener, 1));
    }
    for (const [type, handler] of (target && propertyHandlersOf(target)) ?? []) {
      types.add(type);
      code ^= mix(digestOf(type) + digestOfCode(handler, 0));
    }
  }
  for (const name of attributes.keys())
    if (name.startsWith('on') && INPUT_TYPES.has(name.slice(2))) types.add(name.slice(2));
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

const SHOWN = /^(style|title|alt|src|href|value|placeholder|aria-.*)$/;

/** Of the functions that a value is or holds. Libraries that delegate keep an element's handlers on it. */
function digestOfCode(value: unknown, depth: number): number {
  if (typeof value === 'function') return digestOfFunction(value);
  if (depth === 0 || !isObject(value)) return 0;
  const keys = inspecting(() => ownKeys(value)) ?? [];
  if (keys.length > MOST_KEYS) return 0;
  return keys.reduce(
    (sum, key) =>
      (sum +
        digestOfCode(
          inspecting(() => fieldOf(value, key)),
          depth - 1,
        )) >>>
      0,
    0,
  );
}

const digests = new WeakMap<object, number>();

/** Its hook's site, which is near its start, tells it from any other function. */
function digestOfFunction(value: object): number {
  if (!digests.has(value)) digests.set(value, digestOf(textOfFunction(value).slice(0, 200)));
  return digests.get(value) ?? 0;
}

function digestOf(text: string): number {
  let digest = 0;
  for (let index = 0; index < text.length; index += 1) digest = Math.imul(digest, 31) + text.charCodeAt(index);
  return mix(digest);
}
