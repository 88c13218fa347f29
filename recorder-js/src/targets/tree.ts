// The page as it is shown: through open shadow roots and slots.
// `instanceof` fails on the nodes of another frame, so these go by node type and tag.
import { maskText } from '../masking.ts';
import { isMarked, MARK } from './marks.ts';

const UNSEEN_TAGS = new Set(['script', 'style', 'template', 'noscript', 'textarea', 'select']);
/** Reading text stops after this many nodes, so that a huge table costs no more than a small one. */
const TEXT_NODE_BUDGET = 200;

export const isElement = (node: unknown): node is Element => (node as Node | null)?.nodeType === 1;

/** The parent in the markup: the host, at the top of a shadow tree. */
export function parentOf(element: Element): Element | null {
  return element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host ?? null;
}

/** The parent on the screen: the slot, for an element that fills one. */
export const shownParentOf = (element: Element): Element | null => element.assignedSlot ?? parentOf(element);

/** The element itself, then its ancestors. */
export function lineage(element: Element, up = parentOf): Element[] {
  const elements: Element[] = [];
  for (let next: Element | null = element; next; next = up(next)) elements.push(next);
  return elements;
}

export function shownChildrenOf(element: Element): Iterable<Node> {
  const assigned = element.localName === 'slot' ? (element as HTMLSlotElement).assignedNodes() : [];
  return assigned.length > 0 ? assigned : (element.shadowRoot ?? element).childNodes;
}

/** Every element under `root`, in its open shadow trees too. */
export function elementsUnder(root: ParentNode, found: Element[] = []): Element[] {
  const own = isElement(root) ? root.shadowRoot : null;
  if (own) elementsUnder(own, found);
  for (const element of root.querySelectorAll('*')) {
    found.push(element);
    if (element.shadowRoot) elementsUnder(element.shadowRoot, found);
  }
  return found;
}

/** The elements at a point, topmost first, in their open shadow trees too. */
export function elementsAt(root: Document | ShadowRoot, x: number, y: number): Element[] {
  const stack = root.elementsFromPoint(x, y);
  const inner = stack[0]?.shadowRoot;
  return inner && inner !== root && inner.elementFromPoint(x, y)?.getRootNode() === inner
    ? elementsAt(inner, x, y)
    : stack;
}

export const normalise = (text: string): string =>
  text
    .replace(/[\u200b\u00ad]/g, '')
    .replace(/\s+/g, ' ')
    .trim();

/** The text shown in `element`, without that of `except`; a little over `limit` characters at most. Marked text is masked. */
export function textOf(element: Element, limit: number, except?: Element): string {
  let text = '';
  let budget = TEXT_NODE_BUDGET;
  const read = (parent: Element, isPrivate: boolean): void => {
    for (const node of shownChildrenOf(parent)) {
      if (--budget < 0 || text.length > limit) return;
      if (node.nodeType === 3) {
        const shown = (node.nodeValue ?? '').slice(0, 4 * limit).replace(/\s+/g, ' ');
        text += isPrivate ? maskText(shown) : shown;
      } else if (isElement(node) && node !== except && !UNSEEN_TAGS.has(node.localName)) {
        const gap = /^(td|th|li|p|div|br|button|h\d)$/.test(node.localName) ? ' ' : '';
        text += gap;
        read(node, isPrivate || node.hasAttribute(MARK));
        text += gap;
      }
    }
  };
  read(element, isMarked(element));
  // Cutting can split a surrogate pair, which JSON readers refuse.
  return normalise(text).toWellFormed();
}
