// Reading and assigning the properties of a node.
import { ADDRESS, mark, READS_DOM, use } from '../../graph/events.ts';
import { join } from '../../graph/join.ts';
import type { Label } from '../../graph/log.ts';
import { UNKNOWN } from '../../graph/prints.ts';
import { noteEffect, type Origin, RELATIVE } from '../../graph/slots.ts';
import { lookUp } from '../../language/shadows.ts';
import { byWord, getPrototypeOf, hasOwn, isObject } from '../../primordials.ts';
import { beginOperation } from '../operations.ts';
import { changeShared, readShared } from '../shared.ts';
import { collectMutations } from './mutations.ts';
import { attribute, listeners, parentOf, readPart, REST, state, TEXT, writePart } from './parts.ts';
import { REFLECTED } from './reflected.ts';
import { labelOfChildren, labelOfLooks, labelOfPart, labelOfPlace, labelOfSubtree } from './searches.ts';

type Reader = (node: Node, site: number, key: string) => Label;

export const FOCUS = 'the focus';
const COOKIES = 'the cookies';

const fixed: Reader = () => 0;

/** Sizes depend on much, and seldom in a way that matters. So all but the node's own attributes are only an address. */
export const layout: Reader = (node, site) => {
  use(ADDRESS, join(labelOfLooks(node, site), labelOfChildren(node, site)), site);
  return join(readPart(node, attribute('style'), site), readPart(node, attribute('class'), site));
};

const chosen: Reader = (node, site) =>
  node.nodeName === 'SELECT'
    ? labelOfSubtree(node, '#%', site)
    : readPart(node, state('value'), site) || labelOfPart(node, attribute('value'), site);

const READERS = byWord<Reader>([
  ['nodeType nodeName tagName localName namespaceURI ownerDocument defaultView documentElement head body', fixed],
  ['shadowRoot contentWindow contentDocument readyState constructor', fixed],
  ['style classList dataset', fixed],
  ['parentNode parentElement isConnected offsetParent assignedSlot form', labelOfPlace],
  [
    'nextSibling previousSibling nextElementSibling previousElementSibling rowIndex cellIndex',
    (node, site) => labelOfChildren(parentOf(node) ?? node, site),
  ],
  [
    'children childNodes firstChild lastChild firstElementChild lastElementChild childElementCount cells',
    labelOfChildren,
  ],
  [
    'textContent innerText outerText text wholeText rows tBodies forms images links',
    (node, site) => labelOfSubtree(node, '#', site),
  ],
  ['innerHTML outerHTML attributes', (node, site) => labelOfSubtree(node, '#@', site)],
  ['elements options selectedOptions validity', (node, site) => labelOfSubtree(node, '#@%', site)],
  ['nodeValue data', (node, site) => labelOfPart(node, TEXT, site)],
  ['value valueAsNumber valueAsDate selectedIndex files selectionStart selectionEnd', chosen],
  ['offsetWidth offsetHeight offsetTop offsetLeft clientWidth clientHeight scrollWidth scrollHeight', layout],
  ['activeElement', (_, site) => readShared(FOCUS, site)],
  ['cookie', (_, site) => readShared(COOKIES, site)],
]);

export const attributeBehind = (key: string): string =>
  attribute((hasOwn(REFLECTED, key) && REFLECTED[key]) || key.toLowerCase());

const reflected: Reader = (node, site, key) =>
  join(readPart(node, state(key), site), readPart(node, attributeBehind(key), site)) || labelOfPart(node, REST, site);

/** What a library hangs on a node is an ordinary property. */
const isOfBrowser = (node: Node, key: PropertyKey): key is string =>
  typeof key === 'string' && key in (getPrototypeOf(node) as object);

export function getProperty(node: Node, key: PropertyKey, base: Label, site: number): Label | undefined {
  if (!isOfBrowser(node, key)) {
    const isField = node.nodeName === 'FORM' && typeof key !== 'symbol' && hasOwn(node, key) && !(key in Object);
    return isField && (node as HTMLFormElement).elements.namedItem?.(`${key}`)
      ? join(base, labelOfSubtree(node, '#%', site))
      : undefined;
  }
  const reader = READERS[key] ?? (isMethod(node, key) || isFixedPart(node, key) ? fixed : reflected);
  if (reader === fixed) return base;
  lookAt(node, site);
  return join(base, reader(node, site, key));
}

/** On a link and on a `meta`, these names stand for attributes. */
const isFixedPart = (node: Node, key: string): boolean =>
  key === 'host' ? node.nodeType === Node.DOCUMENT_FRAGMENT_NODE : key === 'content' && node.nodeName === 'TEMPLATE';

const methods = byWord<boolean>([]);
const isMethod = (node: Node, key: string): boolean => (methods[key] ??= typeof lookUp(node, key) === 'function');

/** Every instruction of Table 2 needs its node to be there. */
export function lookAt(node: Node, site: number): void {
  collectMutations();
  mark(READS_DOM);
  use(ADDRESS, labelOfPlace(node, site), site);
}

/** Those that no attribute mirrors, and whose getters the browser's own elements run without effect. */
const STATES = byWord([['value checked selected selectedIndex indeterminate scrollTop scrollLeft', true]]);

export const stateNow = (node: Node, key: string): unknown =>
  node.nodeName.includes('-') ? UNKNOWN : Reflect.get(getPrototypeOf(node) as object, key, node);

export function setProperty(node: Node, key: PropertyKey, value: unknown, origin: Origin): boolean {
  if (!isOfBrowser(node, key)) return false;
  lookAt(node, origin.site);
  beginOperation(origin.data, origin.site);
  noteEffect();
  if (key === 'cookie') changeShared(COOKIES, origin);
  else if (key.startsWith('on')) writePart(node, listeners(key.slice(2)), null, value === null ? null : true, origin);
  else if (STATES[key]) writeState(node, key, value, origin);
  else if (!node.isConnected) changeRest(node, origin);
  else if (!READERS[key]) writePart(node, state(key), UNKNOWN, isObject(value) ? UNKNOWN : value, origin);
  return true;
}

function writeState(node: Node, key: string, value: unknown, origin: Origin): void {
  const old = stateNow(node, key);
  const stored = typeof old === 'string' && typeof value === 'number' ? `${value}` : value;
  writePart(node, state(key === 'selectedIndex' ? 'value' : key), old, isObject(stored) ? UNKNOWN : stored, origin);
}

export function changeRest(node: Node, origin: Origin): void {
  writePart(node, REST, UNKNOWN, UNKNOWN, origin, RELATIVE);
}
