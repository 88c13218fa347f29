// What a person could do next on the page. Mirrors `Offer` in `replayer/src/replay/live/moves.rs`.
import { frameOf, isDisabled } from '../../../recorder-js/src/targets/describe.ts';
import { isControl, roleOf } from '../../../recorder-js/src/targets/naming.ts';
import { lineage, shownParentOf } from '../../../recorder-js/src/targets/tree.ts';
import { focusedIn } from '../commands.ts';
import { isShown, reach } from '../targets/reach.ts';
import { Hearing, hoverSelectors, type KnownEvent, matches } from './events.ts';
import type { Listeners } from './listeners.ts';
import { everyElement, familyOf, isPage, keyOf, textIn } from './locating.ts';
import type { Aftereffects } from './aftereffects.ts';
import { type Constants, isPicker, valuesFor } from './values.ts';

export interface Wishes extends Constants {
  avoid: string[];
  events: KnownEvent[];
}

type Gesture =
  | 'click'
  | 'toggle'
  | 'doubleClick'
  | 'rightClick'
  | 'hover'
  | 'pull'
  | 'reload'
  | 'back'
  | 'wait'
  | { type: { text: string; enters: boolean } }
  | { set: string }
  | { choose: string }
  | { press: string }
  | { dragTo: string };

interface Offer {
  element: string;
  gesture: Gesture;
  family: string;
  weight: number;
  fires: number[];
  incidental: number[];
  isAccounted: boolean;
}

/** A gesture, the events that it makes, and its weight. A plain one does nothing beyond those events. */
type Chance = [gesture: Gesture, types: string[], weight: number, isPlain?: boolean];

const CLICK = ['click', 'mousedown', 'mouseup', 'pointerdown', 'pointerup'];
const HOVER = ['mouseover', 'mouseenter', 'mousemove', 'pointerover', 'pointerenter', 'pointermove'];
const KEY = ['keydown', 'keypress', 'keyup'];
const EDIT = ['input', 'beforeinput', 'change'];
const DROP = ['drop', 'dragover'];
const KEYS = ['Enter', 'Escape', 'ArrowDown', 'ArrowUp', 'ArrowLeft', 'ArrowRight', 'Backspace', 'Delete', 'Tab', ' '];
const CHORDS = ['Control+a', 'Control+z', 'Shift+Tab'];
const NAMED_KEY = /^(.|Home|End|PageUp|PageDown|F\d)$/;
const FIELD =
  'textarea, input:not([type=checkbox], [type=radio], [type=button], [type=submit], [type=reset], [type=image])';
/** The weight of a gesture that only a listener far above might want, or that seldom matters. */
const RARE = 0.1;
const MOST_OF_A_FAMILY = 24;
const MOST_ELEMENTS = 200;
const MOST_OPTIONS = 12;

export function offersOf(wishes: Wishes, listeners: Listeners, aftereffects: Aftereffects): Offer[] {
  const all = everyElement();
  const survey = new Survey(wishes, new Hearing(listeners, wishes.events, all), all);
  const offers = survey.reachable().flatMap(([element, chances]) => survey.offer(element, chances));
  const focused = focusedIn(document);
  const ofBrowser: [Gesture, boolean][] = [
    // Without anything stored, a reload gives the page that a run begins with.
    ['reload', aftereffects.hasStored()],
    ['back', navigation.canGoBack],
    ['wait', aftereffects.hasBackgroundWork()],
  ];
  const usual = { element: '', weight: 0.3, fires: [], incidental: [], isAccounted: false };
  return [
    ...offers,
    ...survey.offer(focused, survey.keysAt(focused)),
    ...ofBrowser.flatMap(([gesture, isOffered]) => (isOffered ? [{ ...usual, gesture, family: String(gesture) }] : [])),
  ];
}

class Survey {
  private readonly wishes: Wishes;
  private readonly hearing: Hearing;
  private readonly shown: Element[];
  private readonly hovered: string[];

  constructor(wishes: Wishes, hearing: Hearing, all: Element[]) {
    this.wishes = wishes;
    this.hearing = hearing;
    this.shown = all.filter((element) => !isPage(element) && isShown(element));
    this.hovered = hoverSelectors(new Set(all.map((element) => element.getRootNode() as Document | ShadowRoot)));
  }

  reachable(): [Element, Chance[]][] {
    const sizes = new Map<string, number>();
    const found: [Element, Chance[]][] = [];
    for (const element of this.shown) {
      const [family, isFull] = [familyOf(element), found.length >= MOST_ELEMENTS];
      if (isFull || (sizes.get(family) ?? 0) >= MOST_OF_A_FAMILY || isDisabled(element)) continue;
      const chances = this.chancesAt(element);
      if (chances.length === 0 || this.isAvoided(element) || !isReachable(element)) continue;
      sizes.set(family, (sizes.get(family) ?? 0) + 1);
      found.push([element, chances]);
    }
    return found;
  }

  offer(element: Element, chances: Chance[]): Offer[] {
    const [key, family] = chances.length > 0 ? [keyOf(element), familyOf(element)] : ['', ''];
    const { incidental } = this.hearing;
    const fired = new Map<string[], ReturnType<Hearing['fired']>>();
    return chances.map(([gesture, types, weight, isPlain = false]) => {
      const { fires, isAccounted } = fired.get(types) ?? this.hearing.fired(element, types);
      fired.set(types, { fires, isAccounted });
      const kind = typeof gesture === 'string' ? gesture : Object.keys(gesture)[0];
      return {
        element: key,
        gesture,
        family: `${kind} ${family}`,
        weight,
        fires,
        incidental,
        isAccounted: isAccounted && isPlain,
      };
    });
  }

  keysAt(element: Element): Chance[] {
    if (this.isAvoided(element) || this.maySubmitAvoided(element)) return [];
    const submits = element.matches('input') && (element as HTMLInputElement).form !== null;
    if (!this.hearing.isHeard(element, KEY)) return submits ? [[{ press: 'Enter' }, ['submit'], 0.5]] : [];
    const named = this.wishes.texts.filter((text) => NAMED_KEY.test(text)).slice(0, KEYS.length);
    return [...new Set([...KEYS, ...CHORDS, ...named])].map((key) => [{ press: key }, KEY, 0.4]);
  }

  private chancesAt(element: Element): Chance[] {
    const field = element as HTMLInputElement;
    if (element.matches('input[type=file]') || field.readOnly === true) return this.pointerChancesAt(element);
    if (element.localName === 'select') return choicesIn(element as HTMLSelectElement);
    const isEditor = field.isContentEditable && !element.parentElement?.isContentEditable;
    if (!element.matches(FIELD) && !isEditor) return this.pointerChancesAt(element);

    const values = valuesFor(field, this.wishes);
    if (isPicker(field)) return values.map((value) => [{ set: value }, EDIT, 1]);
    const isEntered = element.localName === 'input' && (field.form !== null || this.hearing.isHeard(element, KEY));
    const types = [...CLICK, ...KEY, ...EDIT];
    const typed = (enters: boolean): Chance[] => {
      const made = enters ? [...types, 'submit'] : types;
      const changes = values.filter((text) => enters || text !== textIn(element));
      return changes.map((text, rank) => [{ type: { text, enters } }, made, 4 / (4 + rank), !enters]);
    };
    const entered = isEntered && !this.maySubmitAvoided(element) ? typed(true) : [];
    return [...typed(false), ...entered, ...this.pointerChancesAt(element)];
  }

  private pointerChancesAt(element: Element): Chance[] {
    const { hearing } = this;
    const isLikely = isControl(roleOf(element)) || looksPressable(element);
    const isLeaf = element.childElementCount === 0 && !isInControl(element) && !('ownerSVGElement' in element);
    const weightOf = (types: string[], ifDelegated: number): number =>
      hearing.isOwn(element, types) ? 1 : (isLikely || isLeaf) && hearing.isHeard(element, types) ? ifDelegated : 0;

    const native = nativeEventsOf(element);
    const clicked = [...CLICK, ...(native ?? [])];
    const isBox = element.matches('input[type=checkbox]');
    const isPlain = isBox || (native === undefined && !element.closest('a, label, summary'));
    const hasHoverStyle = this.hovered.some((selector) => matches(element, selector));
    const chances: Chance[] = [
      [isBox ? 'toggle' : 'click', clicked, native ? 1 : weightOf(CLICK, isLikely ? 1 : 0.4), isPlain],
      ['doubleClick', [...CLICK, 'dblclick'], weightOf(['dblclick'], RARE / 2)],
      ['rightClick', ['contextmenu'], weightOf(['contextmenu'], RARE / 5)],
      ['hover', HOVER, hasHoverStyle ? 0.7 : weightOf(HOVER, RARE / 2) / 2],
      ['pull', [...CLICK, ...HOVER], hearing.isOwn(element, ['mousedown', 'pointerdown']) ? 0.4 : 0],
    ];
    if (element.getAttribute('draggable') === 'true') {
      const zones = this.shown.filter((zone) => zone !== element && hearing.isOwn(zone, DROP));
      const peers = this.shown.filter((peer) => peer !== element && peer.getAttribute('draggable') === 'true');
      const places = (zones.length > 0 ? zones : peers).filter((place) => !this.isAvoided(place));
      for (const place of places.slice(0, MOST_OPTIONS)) chances.push([{ dragTo: keyOf(place) }, ['dragstart'], 1]);
    }
    return chances.filter(([, , weight]) => weight > 0);
  }

  private isAvoided(element: Element | null | undefined): boolean {
    if (!element || this.wishes.avoid.length === 0) return false;
    const around = lineage(element, shownParentOf);
    const { left, top, width, height } = element.getBoundingClientRect();
    const root = element.getRootNode() as Document | ShadowRoot;
    const hit = isPage(element) ? null : root.elementFromPoint(left + width / 2, top + height / 2);
    const touched = [...around, ...(hit ? lineage(hit) : []), ...around.map((it) => (it as HTMLLabelElement).control)];
    const isNamed = touched.some((each) => each && this.wishes.avoid.some((selector) => each.matches(selector)));
    return isNamed || this.isAvoided(frameOf(element));
  }

  /** Enter in a field clicks its form's button. */
  private maySubmitAvoided(element: Element): boolean {
    return [...((element as HTMLInputElement).form?.elements ?? [])].some((control) => this.isAvoided(control));
  }
}

/** What the browser fires of itself after a click, or nothing where a click has no effect of its own. */
function nativeEventsOf(element: Element): string[] | undefined {
  const { form, type, popoverTargetElement } = element as HTMLInputElement;
  if (element.matches('input[type=checkbox], input[type=radio]')) return ['input', 'change'];
  if (form && element.matches('button, input') && /^(submit|image|reset)$/.test(type)) return ['submit', 'reset'];
  if (element.localName === 'summary' || popoverTargetElement) return ['toggle'];
  // A box that is drawn by its label cannot be clicked itself.
  const { control } = element as HTMLLabelElement;
  if (control?.matches('[type=checkbox], [type=radio]') && !(isShown(control) && isReachable(control))) return [];
  const link = element as HTMLAnchorElement;
  const staysHere = link.origin === location.origin && /^(|_self|_top|_parent)$/.test(link.target);
  return link.matches('a[href]:not([download])') && (staysHere || link.protocol === 'javascript:') ? [] : undefined;
}

function choicesIn(select: HTMLSelectElement): Chance[] {
  const others = [...select.options].filter(({ disabled, selected }) => !disabled && !selected);
  return others.slice(0, MOST_OPTIONS).map(({ value }) => [{ choose: value }, EDIT, 1, true]);
}

function looksPressable(element: Element): boolean {
  const isPointer = (each: Element | null): boolean => each !== null && getComputedStyle(each).cursor === 'pointer';
  return (element as HTMLElement).tabIndex >= 0 || (isPointer(element) && !isPointer(shownParentOf(element)));
}

const isInControl = (element: Element): boolean =>
  lineage(element, shownParentOf)
    .slice(1, 5)
    .some((each) => /^(button|link)$/.test(roleOf(each)));

/** What lies out of view is taken to be reachable, since scrolling to find out would change the page. */
function isReachable(element: Element): boolean {
  if (typeof reach(element, undefined, 'press', false) === 'object') return true;
  const { left, top, width, height } = element.getBoundingClientRect();
  const [x, y] = [left + width / 2, top + height / 2];
  const view = element.ownerDocument.defaultView ?? window;
  const scrollsPast = (around: Element): boolean => {
    const box = around.getBoundingClientRect();
    const isOutside = x < box.left || x > box.right || y < box.top || y > box.bottom;
    return isOutside && /auto|scroll/.test(getComputedStyle(around).overflow);
  };
  const { scrollWidth, scrollHeight } = element.ownerDocument.documentElement;
  const isOnPage = x + view.scrollX >= 0 && x + view.scrollX < scrollWidth && y + view.scrollY >= 0;
  const isInView = x >= 0 && y >= 0 && x < view.innerWidth && y < view.innerHeight;
  return (!isInView && isOnPage && y + view.scrollY < scrollHeight) || lineage(element).some(scrollsPast);
}
