// Names elements so that the same one has the same key in every run, and finds them again.
import type { Point } from '../../../recorder-js/src/events.ts';
import { frameOf, idOf } from '../../../recorder-js/src/targets/describe.ts';
import { nameOf } from '../../../recorder-js/src/targets/naming.ts';
import { elementsUnder, parentOf } from '../../../recorder-js/src/targets/tree.ts';
import { type Address, addressOf } from '../targets/address.ts';
import { reach } from '../targets/reach.ts';
import { isServed } from '../targets/vocabulary.ts';

/** Mirrors `Located` in `replayer/src/replay/live/making.rs`. */
interface Located {
  point: Point;
  address: Address;
  text: string;
}

const LONGEST_LABEL = 30;

/** A generated id would make a new element of the same one in each run. */
const writtenIdOf = (element: Element): string => (isServed(idOf(element)) ? idOf(element) : '');

/** In its open shadow trees and its frames of the same origin too. */
export function everyElement(root: Document = document): Element[] {
  return elementsUnder(root).flatMap((element) => {
    const inner = (element as HTMLIFrameElement).contentDocument;
    return inner ? everyElement(inner) : [element];
  });
}

/** Its place under the nearest id, and its name. Digits in a name are mostly counts and times. */
export function keyOf(element: Element): string {
  const isNamed = !writtenIdOf(element) && !(element as HTMLElement).isContentEditable && !isPage(element);
  const label = isNamed ? nameOf(element).replace(/\d+/g, '').trim().slice(0, LONGEST_LABEL).toWellFormed() : '';
  return label ? `${placeOf(element)} ${JSON.stringify(label)}` : placeOf(element);
}

/** What it has in common with the like elements of other rows. */
export function familyOf(element: Element): string {
  const kindOf = (each: Element | null): string => `${each?.localName}.${each?.classList[0] ?? ''}`;
  const type = element.getAttribute('type') ?? '';
  return `${kindOf(parentOf(element))} ${kindOf(element)} ${type} ${writtenIdOf(element).replace(/.*\d.*/, '')}`;
}

export function textIn(element: Element): string {
  const field = element as HTMLInputElement;
  return field.isContentEditable ? field.innerText.trim() : String(field.value ?? '');
}

export const isPage = ({ localName }: Element): boolean => localName === 'body' || localName === 'html';

export function locate(key: string, aimAt: (element: Element) => void): Located | null {
  const tag = /([^ >#:]+)[^ >]*(?: ".*)?$/.exec(key)?.[1];
  const all = everyElement();
  const element = [...all.filter(({ localName }) => localName === tag), ...all].find((each) => keyOf(each) === key);
  const reached = element && reach(element, undefined, 'press', true);
  if (!element || typeof reached !== 'object') return null;
  aimAt(element);
  return { point: reached.point, address: addressOf(element, reached.point), text: textIn(element) };
}

function placeOf(element: Element): string {
  const { localName, parentNode } = element;
  const root = element.getRootNode() as Document | ShadowRoot;
  const id = writtenIdOf(element);
  const hasOwnId = id !== '' && root.getElementById(id) === element;
  const isAnchor = hasOwnId || isPage(element);
  const around = (isAnchor ? (root as ShadowRoot).host : parentOf(element)) ?? frameOf(element);
  const position = (): number =>
    Array.prototype.filter.call(parentNode?.children ?? [], (it) => it.localName === localName).indexOf(element) + 1;
  const own = hasOwnId ? `#${CSS.escape(id)}` : isAnchor || position() === 1 ? '' : `:${position()}`;
  return (around ? `${placeOf(around)} > ` : '') + localName + own;
}
