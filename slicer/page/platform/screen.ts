// What is on the screen, which is what a step needs of the steps before it.
// Frameworks make the same element anew many times, so an element counts by how it looks, and not by which it is.
import { TARGET, use } from '../graph/events.ts';
import type { Label } from '../graph/log.ts';
import { mixed, printOf } from '../graph/prints.ts';
import { imported, IN_DOM, ON_SCREEN, publish } from '../graph/slots.ts';
import { newMap } from '../primordials.ts';
import { classesIn, latestChange, latestChangeOf, parentOf } from './dom/parts.ts';
import { readShared, writeShared } from './shared.ts';

/** Of a larger page, the rest is known only by the places of its nodes. */
const MOST_ELEMENTS = 4000;
/** A longer text belongs to a container, which it does not name. */
const LONGEST_TEXT = 100;
/** An id with more digits was generated. */
const MOST_DIGITS = 2;
const LAYER = 'the topmost dialog';
/** The label of the first event of a page. */
const LOAD = 1;

interface Sight {
  /** The same for elements that look alike. */
  look: number;
  /** Differs among those, by their order. */
  slot: number;
}

let shown = newMap<number, string>();
let sights = newMap<Element, Sight>();
let counts = newMap<number, number>();
let layer = 0;
/** Changes up to this label are accounted for. Absent before the first survey. */
let surveyed: Label | undefined;

function writtenId(element: Element): string {
  const id = element.getAttribute('id') ?? '';
  let digits = 0;
  for (const letter of id) if (letter >= '0' && letter <= '9') digits += 1;
  return digits > MOST_DIGITS ? '' : id;
}

function lookWithin(element: Element, context: string): number {
  const id = writtenId(element);
  if (id) return printOf(`${element.localName}#${id}`);
  const text = element.childElementCount > 8 ? '' : element.textContent;
  const name = element.getAttribute('aria-label') ?? element.getAttribute('name');
  const kind = classesIn(element.getAttribute('class'))[0];
  return printOf(`${context} ${element.localName} ${kind} ${name} ${text.length > LONGEST_TEXT ? '' : text}`);
}

export function lookOf(element: Element): number {
  let context = '';
  for (let link = element.parentElement; link && !context; link = link.parentElement) context = writtenId(link);
  return lookWithin(element, context);
}

/** `input` is the latest event of the user's, which answers for what changed without a write, as by `:hover`. */
export function surveyScreen(root: Element, input: Label): void {
  const before = shown;
  const since = surveyed;
  const note = (slot: number, name: string, isShown: boolean, cause: Label): void => {
    const data = since === undefined ? LOAD : cause > since ? cause : input;
    publish(slot, `a ${name} on the screen`, isShown, { data, site: 0 }, IN_DOM | ON_SCREEN);
  };
  const visit = (element: Element, context: string, outerCause: Label): void => {
    if (sights.size >= MOST_ELEMENTS) return;
    const isVisible = element.checkVisibility({ visibilityProperty: true });
    if (!isVisible && !element.checkVisibility() && getComputedStyle(element).display !== 'contents') return;
    const cause = Math.max(outerCause, latestChangeOf(element), latestChangeOf(element.firstChild ?? element));
    if (isVisible && !element.hasAttribute('disabled')) {
      const look = lookWithin(element, context);
      const count = (counts.get(look) ?? 0) + 1;
      const slot = mixed(look, count);
      counts.set(look, count);
      sights.set(element, { look, slot });
      shown.set(slot, element.localName);
      if (!before.delete(slot)) note(slot, element.localName, true, cause);
    }
    const inner = writtenId(element) || context;
    for (const parent of [element, element.shadowRoot, (element as HTMLIFrameElement).contentDocument])
      for (let child = parent?.firstElementChild; child; child = child.nextElementSibling) visit(child, inner, cause);
  };
  [shown, sights, counts] = [newMap(), newMap(), newMap()];
  visit(root, '', 0);
  before.forEach((name, slot) => note(slot, name, false, latestChange));

  const covering = coveringLayer(root.ownerDocument);
  const data = since === undefined ? LOAD : latestChange > since ? latestChange : input;
  if (since === undefined || covering !== layer) writeShared(LAYER, covering, { data, site: 0 }, IN_DOM | ON_SCREEN);
  layer = covering;
  surveyed = latestChange;
}

/** The look of what lies over the whole page, or 0. */
function coveringLayer(page: Document): number {
  const modal = page.querySelector(':modal');
  if (modal) return lookOf(modal);
  const corner = page.elementFromPoint(2, innerHeight - 2);
  for (let link = corner; link; link = link.parentElement)
    if (
      getComputedStyle(link).position === 'fixed' &&
      link.clientWidth * link.clientHeight > 0.9 * innerWidth * innerHeight
    )
      return printOf(`${link.localName} ${writtenId(link)} ${classesIn(link.getAttribute('class'))[0]}`);
  return 0;
}

/** One of several alike, such as a row's button, is known by the nearest ancestor that has no double. */
export function needOnScreen(target: Element): void {
  const need = (slot: number): void => use(TARGET, imported(slot, 'the target', 0, 0), 0);
  use(TARGET, readShared(LAYER, 0), 0);
  const own = sights.get(target);
  for (let link: Node | null = target; link !== null; link = parentOf(link)) {
    const sight = sights.get(link as Element);
    if (sight === undefined || counts.get(sight.look) !== 1) continue;
    need(sight.slot);
    if (own === undefined || link === target) return;
    const isNamedByText = !writtenId(link as Element) && (link.textContent ?? '').length <= LONGEST_TEXT;
    return need(isNamedByText ? mixed(own.look, 1) : own.slot);
  }
}
