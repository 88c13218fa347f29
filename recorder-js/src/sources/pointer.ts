// Moves, presses, drags and the wheel.
import type { Button, Place, Point } from '../events.ts';
import { listen, together } from '../patching.ts';
import { modifiersOf, originOf, type Source } from '../recording.ts';
import { describe } from '../targets/describe.ts';
import { offsetFromCorner, offsetWithin, rounded, toTopViewport } from '../targets/geometry.ts';
import { controlAround } from '../targets/naming.ts';
import { elementsAt, lineage, shownParentOf } from '../targets/tree.ts';

const BUTTONS: Button[] = ['left', 'middle', 'right'];
/** Moves within one element are reported this many milliseconds apart; the last always is. */
const MOVE_INTERVAL = 50;
/** Pixels in a line and a page, for the wheels that count in those. */
const WHEEL_UNITS = [1, 40, 800];

interface Press {
  pressed: Element;
  /** The scroller, if the press is on its scroll bar. */
  scroller: Element | undefined;
  /** Whatever is added during a drag, such as a ghost under the pointer, cannot be its destination. */
  added: Set<Node>;
  watcher: MutationObserver;
  point: Point;
  hasMoved: boolean;
}

/** A mouse's event, or a finger. */
type Position = Pick<MouseEvent, 'clientX' | 'clientY'> & { type?: string };

export const recordPointer: Source = ({ emit, now, beginGesture, report }) => {
  let press: Press | undefined;
  let hovered: { origin: Element; element: Element; place: Place; at: number } | undefined;
  /** Whether the browser has taken the latest finger for scrolling, after which only touch events tell of it. */
  let isPanning = false;
  let heldBack: (() => void) | undefined;

  const flushMove = (): void => {
    heldBack?.();
    heldBack = undefined;
  };

  const move = (event: PointerEvent): void => {
    const [origin, at] = [originOf(event), now()];
    const element = hovered?.origin === origin ? hovered.element : controlAround(origin);
    if (hovered?.element === element && at - hovered.at < MOVE_INTERVAL) {
      const earlier = hovered.place;
      heldBack = () => emit({ type: 'move', place: movedTo(earlier, pointOf(event)) }, at);
      return;
    }
    flushMove();
    const point = pointOf(event);
    hovered = {
      origin,
      element,
      at,
      place: { target: describe(element), offset: offsetFromCorner(element, [event.clientX, event.clientY]), point },
    };
    emit({ type: 'move', place: hovered.place }, at);
  };

  const pull = (event: Position): void => {
    if (!press || press.scroller) return;
    press.point = pointOf(event);
    press.hasMoved = true;
    emit({ type: 'pull', point: press.point });
  };

  const release = (event: Position, destination: (press: Press) => Element | undefined): void => {
    if (!press) return;
    const ended = press;
    press = undefined;
    ended.watcher.disconnect();
    if (ended.scroller) {
      const { scrollLeft, scrollTop } = ended.scroller;
      return emit({ type: 'scroll', target: describe(ended.scroller), to: [scrollLeft, scrollTop] });
    }
    const element = destination(ended);
    // `dragend` has no reliable position.
    emit({
      type: 'up',
      point: event.type === 'dragend' ? ended.point : pointOf(event),
      place: element && placeOn(element, event),
    });
  };

  const trusted = <Type extends keyof WindowEventMap>(
    type: Type,
    listener: (event: WindowEventMap[Type]) => void,
  ): (() => void) => listen(type, (event) => event.isTrusted && listener(event));

  return together(
    trusted('pointermove', (event) => {
      if (!event.isPrimary) return;
      if (press && event.buttons === 0) press = void press.watcher.disconnect();
      return press ? pull(event) : move(event);
    }),
    trusted('pointerdown', (event) => {
      flushMove();
      const button = event.pointerType === 'touch' ? 'touch' : BUTTONS[event.button];
      if (!button) return;
      if (!event.isPrimary)
        return report({ warning: 'Several fingers were used at once. Only the first is replayed.' });
      isPanning = false;
      const [pressed, added] = [controlAround(originOf(event)), new Set<Node>()];
      const watcher = new MutationObserver((changes) =>
        changes.forEach((change) => change.addedNodes.forEach((node) => added.add(node))),
      );
      watcher.observe(document, { childList: true, subtree: true });
      press?.watcher.disconnect();
      press = { pressed, scroller: scrollerUnder(event), added, watcher, point: pointOf(event), hasMoved: false };
      if (!press.scroller)
        emit({
          type: 'down',
          place: placeOn(pressed, event),
          button,
          modifiers: modifiersOf(event),
          seed: beginGesture(),
        });
    }),
    trusted('mousedown', (event) => event.detail > 1 && emit({ type: 'repeated' })),
    trusted('pointerup', (event) => event.isPrimary && release(event, (ended) => stillElementUnder(event, ended))),
    trusted('pointercancel', (event) => (isPanning = event.pointerType === 'touch')),
    trusted('touchmove', ({ touches: [finger] }) => isPanning && finger && pull(finger)),
    trusted('touchend', ({ changedTouches: [finger] }) => isPanning && finger && release(finger, () => undefined)),
    // A fling goes on by itself, and by another distance each time.
    trusted('scrollend' as 'scroll', (event) => {
      if (!isPanning || press) return;
      isPanning = false;
      const scroller = originOf(event);
      emit({ type: 'scroll', target: describe(scroller), to: [scroller.scrollLeft, scroller.scrollTop] });
    }),
    trusted('dragstart', () => emit({ type: 'dragStart' })),
    trusted('dragover', pull),
    trusted('drop', (event) => release(event, () => originOf(event))),
    trusted('dragend', (event) => release(event, () => undefined)),
    trusted('keydown', flushMove),
    trusted('pointerout', flushMove),
    trusted('wheel', (event) => {
      flushMove();
      const unit = WHEEL_UNITS[event.deltaMode] ?? 1;
      // Unless a listener can cancel it, the browser has already scrolled, and only the scroller is still where it was.
      const place = placeOn(event.cancelable ? controlAround(originOf(event)) : scrollerAround(originOf(event)), event);
      emit({
        type: 'wheel',
        place,
        modifiers: modifiersOf(event),
        by: [event.deltaX * unit, event.deltaY * unit],
        seed: beginGesture(),
      });
    }),
    listen('pagehide', flushMove),
    flushMove,
  );
};

const pointOf = (event: Position): Point => toTopViewport(window, [event.clientX, event.clientY]);

/** The element has hardly moved since it was last measured. */
const movedTo = ({ target, offset = [0, 0], point: from }: Place, point: Point): Place => ({
  target,
  offset: [rounded(offset[0] + point[0] - from[0]), rounded(offset[1] + point[1] - from[1])],
  point,
});

const placeOn = (element: Element, event: Position): Place => ({
  target: describe(element),
  offset: offsetWithin(element, [event.clientX, event.clientY]),
  point: pointOf(event),
});

/** The topmost element under the pointer that did not travel with it. */
function stillElementUnder(event: Position, { pressed, added, hasMoved }: Press): Element | undefined {
  if (!hasMoved) return undefined;
  const travels = (element: Element): boolean => lineage(element).some((each) => each === pressed || added.has(each));
  return elementsAt(document, event.clientX, event.clientY).find((element) => !travels(element));
}

function scrollerAround(element: Element): Element {
  const scrolls = (each: Element): boolean =>
    (each.scrollHeight > each.clientHeight || each.scrollWidth > each.clientWidth) &&
    /auto|scroll/.test(getComputedStyle(each).overflow);
  return (
    lineage(element, shownParentOf).find((each) => each !== document.body && scrolls(each)) ?? document.documentElement
  );
}

function scrollerUnder(event: MouseEvent): Element | undefined {
  const element = originOf(event);
  const { clientWidth, clientHeight, scrollWidth, scrollHeight } = element;
  const [x, y] = element === document.documentElement ? [event.clientX, event.clientY] : [event.offsetX, event.offsetY];
  const isOnBar = (x >= clientWidth && scrollHeight > clientHeight) || (y >= clientHeight && scrollWidth > clientWidth);
  return clientWidth > 0 && isOnBar ? element : undefined;
}
