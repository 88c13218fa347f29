// Decides whether a person could put the pointer on an element, and where.
import type { Point } from '../../../recorder-js/src/events.ts';
import { frameOf } from '../../../recorder-js/src/targets/describe.ts';
import { centreOf, contentCornerOf, cornerOf } from '../../../recorder-js/src/targets/geometry.ts';
import { controlAround, isControl, roleOf } from '../../../recorder-js/src/targets/naming.ts';
import { elementsAt, lineage, shownParentOf } from '../../../recorder-js/src/targets/tree.ts';

export type Obstacle = 'missing' | 'hidden' | 'disabled' | 'covered';

export interface Reached {
  /** In the viewport of the top page. */
  point: Point;
  offset: Point | undefined;
}

export function isShown(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  return width > 0 && height > 0 && element.checkVisibility({ visibilityProperty: true });
}

/** Tries the recorded point, then the centre; each as the page is, then scrolled into view. */
export function reach(
  element: Element,
  offset: Point | undefined,
  purpose: 'press' | 'point',
  mayScroll: boolean,
): Reached | Obstacle {
  const isPage = element.localName === 'html';
  if (!isPage && !isShown(element)) return 'hidden';
  const attempt = (tried: Point | undefined): Reached | undefined => {
    const [left, top] = cornerOf(element);
    const local: Point | undefined = tried ? [left + tried[0], top + tried[1]] : centreOf(element);
    const point = local && hit(element, local, purpose);
    return point && { point, offset: tried };
  };
  for (const tried of offset ? [offset, undefined] : [undefined]) {
    const reached = attempt(tried) ?? (mayScroll && !isPage ? whileScrolled(element, () => attempt(tried)) : undefined);
    if (reached) return reached;
  }
  return 'covered';
}

/** Returns the point in the top viewport, if it hits the element through every frame around it. */
function hit(element: Element, [x, y]: Point, purpose: 'press' | 'point'): Point | undefined {
  const [topmost] = elementsAt(element.ownerDocument, x, y);
  if (!topmost) return undefined;
  // Text that fills a slot is hit as the slot's host.
  const isOwnText = topmost.shadowRoot?.contains(element) && element.querySelector('slot') !== null;
  if (!isOwnText && !lineage(topmost, shownParentOf).includes(element)) return undefined;
  const control = controlAround(topmost);
  if (purpose === 'press' && control !== element && isControl(roleOf(control)) && element.contains(control))
    return undefined;
  const frame = frameOf(element);
  if (!frame) return [x, y];
  const [left, top] = contentCornerOf(frame);
  return hit(frame, [left + x, top + y], 'point');
}

/** Scrolls as Playwright does before it acts, and scrolls back if that does not help. */
function whileScrolled(element: Element, attempt: () => Reached | undefined): Reached | undefined {
  const around = (inner: Element | null): Element[] =>
    inner ? [...lineage(inner, shownParentOf), ...around(frameOf(inner))] : [];
  const before = around(element).map((scroller) => ({ scroller, left: scroller.scrollLeft, top: scroller.scrollTop }));
  const scrolls = [
    () => (element as Element & { scrollIntoViewIfNeeded(): void }).scrollIntoViewIfNeeded(),
    ...(['center', 'end', 'start'] as const).map(
      (edge) => () => element.scrollIntoView({ block: edge, inline: edge, behavior: 'instant' }),
    ),
  ];
  for (const scroll of scrolls) {
    scroll();
    const reached = attempt();
    if (reached) return reached;
  }
  for (const { scroller, left, top } of before) {
    if (scroller.scrollLeft !== left || scroller.scrollTop !== top)
      scroller.scrollTo({ left, top, behavior: 'instant' });
  }
  return undefined;
}
