// An element as a DevTools Recorder flow finds it. Mirrors `Address` in `replayer/src/replay/plan.rs`.
import type { Point } from '../../../recorder-js/src/events.ts';
import { indexOf } from '../../../recorder-js/src/targets/frames.ts';
import { toTopViewport } from '../../../recorder-js/src/targets/geometry.ts';

export interface Address {
  /** The index of each frame on the way to it. */
  frames: number[];
  /** A CSS selector for each shadow tree on the way. They hold no id or class, which may be generated. */
  selectors: string[];
  /** From the corner of its border box. */
  offset: Point;
}

export function addressOf(element: Element, [x, y]: Point): Address {
  const { left, top } = element.getBoundingClientRect();
  const view = element.ownerDocument.defaultView;
  const [cornerX, cornerY] = toTopViewport(view, [left, top]);
  return { frames: framesTo(view), selectors: selectorsOf(element), offset: [x - cornerX, y - cornerY] };
}

function framesTo(view: Window | null): number[] {
  if (!view?.frameElement) return [];
  return [...framesTo(view.parent), indexOf(view)];
}

function selectorsOf(element: Element): string[] {
  const parts: string[] = [];
  for (let next: Element | null = element; next; next = next.parentElement) {
    const { localName, parentNode } = next;
    const alike = Array.from(parentNode?.children ?? []).filter((sibling) => sibling.localName === localName);
    parts.unshift(CSS.escape(localName) + (alike.length > 1 ? `:nth-of-type(${alike.indexOf(next) + 1})` : ''));
  }
  const { host } = element.getRootNode() as Partial<ShadowRoot>;
  // A shadow tree has no root element to start from, so its top is told by having no parent.
  return host ? [...selectorsOf(host), [`${parts[0]}:not(* > *)`, ...parts.slice(1)].join(' > ')] : [parts.join(' > ')];
}
