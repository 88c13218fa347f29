// Everything that the Rust side can ask of a realm. Mirrors `replayer/src/replay/realm.rs` and `aim.rs`.
import type { Point } from '../../recorder-js/src/events.ts';
import { type OriginStorage, restoreStorage } from '../../recorder-js/src/storage.ts';
import { describe, isDisabled, type Target } from '../../recorder-js/src/targets/describe.ts';
import { foreignFrameOf } from '../../recorder-js/src/targets/frames.ts';
import { offsetWithin, toTopViewport } from '../../recorder-js/src/targets/geometry.ts';
import { elementsAt } from '../../recorder-js/src/targets/tree.ts';
import type { Need } from '../../slicer/page/platform/inputs.ts';
import { inOwnTask } from './clock/timers.ts';
import { chooseOptions, fillClipboard, prepareFill } from './input.ts';
import { locatorOf } from './locators/choose.ts';
import type { LocatorPart } from './locators/matching.ts';
import type { SocketEvent } from './network/sockets.ts';
import type { Aftermath, Realm } from './realm.ts';
import { retire } from './retiring.ts';
import { type Address, addressOf } from './targets/address.ts';
import { find, type StoredTarget } from './targets/find.ts';
import { isShown, type Obstacle, reach } from './targets/reach.ts';
import { throughFrame } from './targets/through-frame.ts';

interface Run {
  from: number;
  until: number;
  /** Whether to bring the screen up to date on reaching `until`. */
  draws: boolean;
  /** Whether the trace has files left that a timer might ask for. */
  isAttended: boolean;
}

interface Ran {
  now: number;
  nextDue: number | undefined;
  timers: number;
  /** Whether it did anything that another realm or the Rust side may have to answer. */
  stirred: boolean;
  aftermath: Partial<Record<Aftermath, true>>;
}

interface Aim {
  target: StoredTarget;
  offset: Point | null;
  /** `press` and `point` need the pointer to reach it, `use` that it is shown, `any` that it exists. */
  purpose: 'press' | 'point' | 'use' | 'any';
  acceptsStandIn: boolean;
  mayScroll: boolean;
  describes: boolean;
  /** Carried out if the target is reached, which saves a call. */
  opening: Opening | null;
}

/** What begins a step. Mirrors `Opening` in `replayer/src/replay/aim.rs`. */
export interface Opening {
  seeds: number[];
  position: number;
  need: Need;
}

type Described = Target & { locator: LocatorPart[] };

interface Aimed {
  point: Point;
  offset: Point | undefined;
  isStandIn: boolean;
  seen?: Described;
  address?: Address;
}

export function commandsOf(realm: Realm): object {
  /** The element of the latest aim. */
  let aimedAt: Element | undefined;

  const open = (opening: Opening, target: Element | undefined): void => {
    realm.seeds = opening.seeds;
    realm.onStep?.(opening, target);
  };

  return {
    realm,
    restoreStorage: (storage: OriginStorage) => restoreStorage(storage),
    retire: () => retire(realm),
    aimedAt: () => aimedAt,
    aimAt: (element: Element) => void (aimedAt = element),
    beginGesture: () => realm.beginGesture(),
    open: (opening: Opening) => open(opening, undefined),

    async run({ from, until, draws, isAttended }: Run): Promise<Ran> {
      const { clock, rendering, aftermath } = realm;
      const timers = await realm.run(from, until, isAttended);
      if (draws && !realm.needsDriver && clock.now >= until) await rendering.catchUp();
      const ran = {
        now: clock.now,
        nextDue: clock.nextDue,
        timers,
        stirred: realm.needsDriver,
        aftermath: Object.fromEntries([...aftermath].map((kind) => [kind, true])),
      };
      aftermath.clear();
      realm.needsDriver = false;
      return ran;
    },

    deliver: ({ now, socket, event }: { now: number; socket: number; event: SocketEvent }) => {
      realm.clock.moveTo(now);
      return inOwnTask(() => realm.sockets[socket]?.receive(event));
    },

    aim({
      target,
      offset,
      purpose,
      acceptsStandIn,
      mayScroll,
      describes,
      opening,
    }: Aim): { aimed: Aimed } | { obstacle: Obstacle } {
      const found = find(target, acceptsStandIn);
      if (!found) return { obstacle: 'missing' };
      const { element, isStandIn } = found;
      if (purpose === 'use' && !isShown(element)) return { obstacle: 'hidden' };
      if ((purpose === 'press' || purpose === 'use') && isDisabled(element) && !target.disabled)
        return { obstacle: 'disabled' };
      const isPointed = purpose === 'press' || purpose === 'point';
      const reached = isPointed
        ? reach(element, offset ?? undefined, purpose, mayScroll)
        : { point: [0, 0] as Point, offset: undefined };
      if (typeof reached === 'string') return { obstacle: reached };
      aimedAt = element;
      const descriptions = describes && { seen: described(element), address: addressOf(element, reached.point) };
      if (opening) open(opening, element);
      return { aimed: { ...reached, isStandIn, ...descriptions } };
    },

    /** What has the focus, and whether it is `target`. */
    focus({ target, describes }: Pick<Aim, 'target' | 'describes'>): {
      isTarget: boolean;
      seen: Described | undefined;
    } {
      const element = focusedIn(document);
      const isPage = (tag: string | undefined): boolean => tag === 'body' || tag === 'html';
      const isTarget = isPage(element.localName) ? isPage(target.tag) : find(target, false)?.element === element;
      return { isTarget, seen: describes ? described(element) : undefined };
    },

    /** What lies at a point of the top page. */
    spotAt([x, y]: Point): { offset: Point | undefined; seen: Described } {
      const element = elementsAt(document, x, y)[0] ?? document.documentElement;
      return { offset: offsetWithin(element, toTopViewport(window, [x, y])), seen: described(element) };
    },

    /** Left, top, right and bottom, in the top page. Nothing for a whole page. */
    boxOf(subject: 'target' | 'focus'): number[] | null {
      const element = subject === 'target' ? aimedAt : focusedIn(document);
      if (!element || element.localName === 'body' || element.localName === 'html') return null;
      const { left, top, right, bottom } = element.getBoundingClientRect();
      const view = element.ownerDocument.defaultView;
      return [...toTopViewport(view, [left, top]), ...toTopViewport(view, [right, bottom])];
    },
    whereabouts: () => (typeof document === 'undefined' ? null : foreignFrameOf(window)),
    throughFrame,
    viewport: () => [innerWidth, innerHeight],

    oweFrame: () => realm.rendering.oweFrame(),
    /** The compositor scrolls first, and the page learns of it with the frame after next. */
    async awaitFrames(): Promise<void> {
      for (let frames = 0; frames < 2; frames += 1) {
        realm.rendering.oweFrame();
        await realm.rendering.catchUp();
      }
    },
    isDragging: () => realm.drag?.defaultPrevented === false,
    placeFocus: () => (aimedAt as HTMLElement).focus(),
    scroll: ([left, top]: Point) => aimedAt?.scrollTo({ left, top, behavior: 'instant' }),
    choose: (options: { value: string; label: string }[]) => chooseOptions(aimedAt as HTMLSelectElement, options),
    prepareFill: (value: string) => prepareFill(aimedAt as HTMLInputElement, value),
    fillClipboard: ([text, html]: [string, string]) => fillClipboard(text, html),
  };
}

const described = (element: Element): Described => ({ ...describe(element), locator: locatorOf(element) });

export function focusedIn(root: Document | ShadowRoot): Element {
  const element = root.activeElement ?? (root as Document).documentElement;
  const inner = element.shadowRoot?.activeElement ? element.shadowRoot : (element as HTMLIFrameElement).contentDocument;
  return inner ? focusedIn(inner) : element;
}
