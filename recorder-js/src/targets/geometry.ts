// Points on elements, measured as Playwright measures them, so that an export acts where a replay did.
import type { Point } from '../events.ts';

/** The corner of the padding box, in the viewport of the element's own frame. The root stands for the viewport. */
export function cornerOf(element: Element): Point {
  if (element.localName === 'html') return [0, 0];
  const { left, top } = element.getBoundingClientRect();
  return [left + element.clientLeft, top + element.clientTop];
}

/** The middle of the part of its first box that is in view. */
export function centreOf(element: Element): Point | undefined {
  const view = element.ownerDocument.defaultView;
  for (const box of element.getClientRects()) {
    const [left, right] = [Math.max(box.left, 0), Math.min(box.right, view?.innerWidth ?? 0)];
    const [top, bottom] = [Math.max(box.top, 0), Math.min(box.bottom, view?.innerHeight ?? 0)];
    if (right > left && bottom > top) return [(left + right) / 2, (top + bottom) / 2];
  }
  return undefined;
}

/** Where on `element` a point of its frame is; nothing for its centre. */
export function offsetWithin(element: Element, [x, y]: Point): Point | undefined {
  const centre = element.localName === 'html' ? undefined : centreOf(element);
  if (centre && Math.abs(centre[0] - x) < 0.5 && Math.abs(centre[1] - y) < 0.5) return undefined;
  return offsetFromCorner(element, [x, y]);
}

export function offsetFromCorner(element: Element, [x, y]: Point): Point {
  const [left, top] = cornerOf(element);
  return [rounded(x - left), rounded(y - top)];
}

/** Where the viewport of a frame begins, in that of the frame around it. */
export function contentCornerOf(frame: Element): Point {
  const [left, top] = cornerOf(frame);
  const { paddingLeft, paddingTop } = getComputedStyle(frame);
  return [left + Number.parseFloat(paddingLeft), top + Number.parseFloat(paddingTop)];
}

export function toTopViewport(view: Window | null, [x, y]: Point): Point {
  const frame = view?.frameElement;
  if (!frame) return [rounded(x), rounded(y)];
  const [left, top] = contentCornerOf(frame);
  return toTopViewport(frame.ownerDocument.defaultView, [left + x, top + y]);
}

export const rounded = (pixels: number): number => Math.round(pixels * 100) / 100;
