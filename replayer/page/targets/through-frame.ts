// The outer page's part in reaching an element in a frame of another origin. Mirrors `replayer/src/replay/scene.rs`.
import type { Point } from '../../../recorder-js/src/events.ts';
import { indexOf } from '../../../recorder-js/src/targets/frames.ts';
import { contentCornerOf, cornerOf, toTopViewport } from '../../../recorder-js/src/targets/geometry.ts';
import { elementsUnder } from '../../../recorder-js/src/targets/tree.ts';
import { locatorOf } from '../locators/choose.ts';
import type { LocatorPart } from '../locators/matching.ts';
import { type Obstacle, reach } from './reach.ts';

export interface Passage {
  /** The index of each frame from this window down. */
  place: number[];
  /** In the frame's viewport, where the pointer must be able to get there. */
  point: Point | null;
  mayScroll: boolean;
  describes: boolean;
}

interface Passed {
  /** Where the frame's viewport begins. */
  corner: Point;
  locator: LocatorPart[];
}

export function throughFrame({ place, point, mayScroll, describes }: Passage): { Ok: Passed } | { Err: Obstacle } {
  const frame = frameAt(document, place);
  if (!frame) return { Err: 'missing' };
  if (point) {
    const [[left, top], [innerLeft, innerTop]] = [cornerOf(frame), contentCornerOf(frame)];
    const reached = reach(frame, [innerLeft - left + point[0], innerTop - top + point[1]], 'point', mayScroll);
    if (typeof reached === 'string') return { Err: reached };
    if (!reached.offset) return { Err: 'covered' };
  }
  const corner = toTopViewport(frame.ownerDocument.defaultView, contentCornerOf(frame));
  return { Ok: { corner, locator: describes ? [...locatorOf(frame), { by: 'frame' }] : [] } };
}

function frameAt(root: Document, [index, ...deeper]: number[]): Element | undefined {
  const frames = elementsUnder(root).filter((each) => each.matches('iframe, frame')) as HTMLIFrameElement[];
  const frame = frames.find(({ contentWindow }) => contentWindow && indexOf(contentWindow) === index);
  if (deeper.length === 0) return frame;
  return frame?.contentDocument ? frameAt(frame.contentDocument, deeper) : undefined;
}
