// Puts animations on the virtual clock, and has the browser draw a frame where the page could notice one.
// The Rust side stops the document's timeline, so that an animation moves only as it is moved here.
import { afterCall, listen, wrap, wrapSetter } from '../../../recorder-js/src/patching.ts';
import { elementsAt } from '../../../recorder-js/src/targets/tree.ts';
import type { Realm } from '../realm.ts';
import type { Timer } from './clock.ts';
import { ObservedBoxes } from './observed-boxes.ts';
import { realClearTimeout, realSetTimeout } from './real-timers.ts';

/** Real milliseconds. A page that waits for a stylesheet, and a frame out of view, draw no frames. */
const FRAME_PATIENCE = 250;
/** A dialog's `close` event, a lazy load and the focus on an added field come with a frame. */
const LED_BY_FRAMES = 'dialog, [loading=lazy], [autofocus]:not(:focus)';
const CHANGES = { attributes: true, characterData: true, childList: true, subtree: true };

const realRequestFrame = globalThis.requestAnimationFrame?.bind(globalThis);

export class Rendering {
  /** Counts changes of the DOM. */
  changes = 0;
  /** Where the pointer rests in the top page, and on what the browser last found it. */
  pointer: { x: number; y: number; over: Element } | undefined;
  private readonly realm: Realm;
  private readonly roots = new Set<WeakRef<Document | ShadowRoot>>();
  /** When each running animation was last moved. */
  private animations = new Map<Animation, number>();
  private readonly observed = new ObservedBoxes();
  /** Whether anything has happened since the last real frame. */
  private isStale = false;
  /** Whether that includes something of which only a frame tells the page, such as a scroll. */
  private isFrameOwed = false;
  private isFrameDue = false;
  private scrolledTo = '0 0';
  private nextEnd: Timer | undefined;

  constructor(realm: Realm) {
    this.realm = realm;
  }

  watch(root: Document | ShadowRoot): void {
    this.roots.add(new WeakRef(root));
    new MutationObserver(() => {
      this.changes += 1;
      this.invalidate();
    }).observe(root, CHANGES);
  }

  observe(element: Element, followsPlace: boolean): void {
    this.observed.add(element, followsPlace);
    this.invalidate();
  }

  oweFrame(): void {
    this.isFrameOwed = true;
    this.invalidate();
  }

  invalidate(): void {
    this.isStale = true;
    const { clock } = this.realm;
    if (!this.isFrameDue) clock.add({ due: clock.nextFrame, isOfPage: false, fire: () => this.onVirtualFrame() });
    this.isFrameDue = true;
  }

  /** Brings the screen up to date, as it is when a person acts. */
  async catchUp(): Promise<void> {
    if (this.roots.size === 0) return;
    const hasEvents = (this.isStale || this.animations.size > 0) && this.moveAnimations();
    const mayTell = (): boolean => this.hasHoverSlipped() || hasLostFocus() || this.missesOwnFrames();
    if (this.isAwaited() || hasEvents || (this.isStale && mayTell())) await this.draw();
    this.isStale = false;
  }

  private async onVirtualFrame(): Promise<void> {
    this.isFrameDue = false;
    const hasEvents = this.moveAnimations();
    if (this.isAwaited() || hasEvents) await this.draw();
  }

  /** A real frame costs up to 16 ms, so one is drawn only where the page would learn something from it. */
  private isAwaited(): boolean {
    return ((this.isStale || this.animations.size > 0) && this.observed.takeChange()) || this.isFrameOwed;
  }

  /** Where no frame comes by itself, whether one might bring the page something that no call announced. */
  private missesOwnFrames(): boolean {
    if (!this.realm.drawsOnDemand) return false;
    const [before, now] = [this.scrolledTo, `${scrollX} ${scrollY}`];
    this.scrolledTo = now;
    return now !== before || document.querySelector(LED_BY_FRAMES) !== null;
  }

  private hasHoverSlipped(): boolean {
    return this.pointer !== undefined && elementsAt(document, this.pointer.x, this.pointer.y)[0] !== this.pointer.over;
  }

  /** Returns whether an animation ended or a CSS animation began, of which a frame must tell the page. */
  private moveAnimations(): boolean {
    const { clock } = this.realm;
    const known = this.animations;
    this.animations = new Map();
    let [hasEvents, soonest] = [false, Infinity];
    for (const animation of this.runningAnimations()) {
      const elapsed = clock.now - (known.get(animation) ?? clock.now);
      const end = Number(animation.effect?.getComputedTiming().endTime ?? 0);
      const time = Number(animation.currentTime ?? 0) + elapsed * animation.playbackRate;
      const left = (animation.playbackRate > 0 ? end - time : time) / Math.abs(animation.playbackRate);
      hasEvents ||= left <= 0 || (!known.has(animation) && 'animationName' in animation);
      if (left <= 0) {
        animation.finish();
        continue;
      }
      if (elapsed > 0) animation.currentTime = time;
      this.animations.set(animation, clock.now);
      soonest = Math.min(soonest, left);
    }
    clock.remove(this.nextEnd);
    this.nextEnd =
      soonest < Infinity
        ? clock.add({ due: clock.now + soonest + 0.01, isOfPage: false, fire: () => this.catchUp() })
        : undefined;
    return hasEvents;
  }

  private runningAnimations(): Animation[] {
    const animations: Animation[] = [];
    for (const reference of this.roots) {
      const root = reference.deref();
      if (!root) this.roots.delete(reference);
      else if (root.isConnected) animations.push(...root.getAnimations());
    }
    // Animations that follow scrolling have a time that is not a number.
    return animations.filter(
      ({ playState, playbackRate, currentTime }) =>
        playState === 'running' && playbackRate !== 0 && typeof currentTime === 'number',
    );
  }

  private async draw(): Promise<void> {
    this.isStale = this.isFrameOwed = false;
    if (document.readyState === 'loading') return;
    const { drawsOnDemand, send } = this.realm;
    await new Promise<void>((done) => {
      const givingUp = realSetTimeout(done, FRAME_PATIENCE);
      realRequestFrame(() => (realClearTimeout(givingUp), done()));
      if (drawsOnDemand) send({ wantsFrame: true });
    });
    if (drawsOnDemand) send({ wantsFrame: false });
    await this.realm.work.finish();
  }
}

/** The browser takes the focus from a hidden or disabled element with the next frame. */
function hasLostFocus(): boolean {
  const focused = document.activeElement;
  return focused !== null && (focused.matches(':disabled') || !focused.checkVisibility({ visibilityProperty: true }));
}

/** Has the realm's rendering follow the window that this copy of the script runs in. */
export function watchRendering({ rendering }: Realm): void {
  const invalidate = (): void => rendering.invalidate();
  rendering.watch(document);
  // The first, blank document of a frame or a popup hands its window on to the next.
  const first = document;
  listen('DOMContentLoaded', () => document !== first && rendering.watch(document));
  afterCall(Element.prototype, 'attachShadow', (root) => rendering.watch(root));
  afterCall(Element.prototype, 'animate', invalidate);
  for (const name of ['play', 'reverse', 'finish', 'cancel'] as const) afterCall(Animation.prototype, name, invalidate);
  const oweFrame = (): void => rendering.oweFrame();
  for (const name of ['scroll', 'scrollTo', 'scrollBy'] as const) {
    afterCall(window, name, oweFrame);
    afterCall(Element.prototype, name, oweFrame);
  }
  for (const name of ['scrollIntoView', 'scrollIntoViewIfNeeded'])
    afterCall(Element.prototype, name as 'scrollIntoView', oweFrame);
  for (const name of ['scrollTop', 'scrollLeft'] as const) {
    wrapSetter(Element.prototype, name, (set, position, element) => {
      const before = element[name];
      set(position);
      if (element[name] !== before) oweFrame();
    });
  }
  for (const Observer of [ResizeObserver, IntersectionObserver]) {
    wrap(Observer.prototype, 'observe', (call, args) => {
      call(...args);
      rendering.observe(args[0], Observer === IntersectionObserver);
    });
  }
  for (const type of ['pointerover', 'pointerdown', 'pointerup', 'keydown', 'load'] as const) listen(type, invalidate);
  for (const type of ['pageshow', 'hashchange'] as const) listen(type, oweFrame);
  listen('keydown', ({ key }) => /^(Arrow|Page|Home|End|Tab)/.test(key) && oweFrame());
  for (const type of window === top ? (['pointerover', 'pointermove'] as const) : []) {
    listen(type, (event) => {
      const { isTrusted, clientX: x, clientY: y } = event;
      const over = isTrusted ? elementsAt(document, x, y)[0] : undefined;
      if (over) rendering.pointer = { x, y, over };
    });
  }
}
