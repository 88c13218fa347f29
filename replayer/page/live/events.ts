// Who hears an event at an element: the listeners around it, and the events that the static analysis knows.
import { lineage, shownParentOf } from '../../../recorder-js/src/targets/tree.ts';
import type { Listeners } from './listeners.ts';

export interface KnownEvent {
  selector: string;
  event: string;
}

/** Any move can cause these, on the element that the pointer or the focus leaves as well as on its own. */
const INCIDENTAL = /^((mouse|pointer)(over|out|enter|leave|move)|focus(in|out)?|blur|scroll|selectionchange)$/;
const TEXT_FIELD = 'textarea, input:not([type=checkbox], [type=radio])';

export class Hearing {
  /** The known events that any move may set off. */
  readonly incidental: number[];
  private readonly listeners: Listeners;
  private readonly known: KnownEvent[];

  constructor(listeners: Listeners, known: KnownEvent[], elements: Element[]) {
    this.listeners = listeners;
    this.known = known;
    const fields = elements.filter((element) => element.matches(TEXT_FIELD));
    // A text field tells of its change as it loses the focus.
    const isIncidental = ({ selector, event }: KnownEvent): boolean =>
      event === '*' ||
      INCIDENTAL.test(event) ||
      (event === 'change' && fields.some((field) => isAround(field, selector)));
    this.incidental = known.flatMap((event, index) => (isIncidental(event) ? [index] : []));
  }

  isOwn(element: Element, types: string[]): boolean {
    const isNamed = ({ selector, event }: KnownEvent): boolean =>
      types.includes(event) && selector !== '*' && matches(element, selector);
    return (
      types.some((type) => this.listeners.has(element, type)) ||
      (this.known.some(isNamed) && this.isHeard(element, types))
    );
  }

  isHeard(element: Element, types: string[]): boolean {
    const around = lineage(element, shownParentOf);
    const roots = new Set<object>(around.map((each) => each.getRootNode()));
    const path = [...around, ...roots, element.ownerDocument.defaultView ?? {}];
    return path.some((target) => types.some((type) => this.listeners.has(target, type)));
  }

  /** The known events that these types set off at the element, and whether they account for all its listeners. */
  fired(element: Element, types: string[]): { fires: number[]; isAccounted: boolean } {
    const own = this.known.flatMap(({ selector, event }, index) =>
      types.includes(event) && isAround(element, selector) ? [index] : [],
    );
    const isKnown = (type: string): boolean => own.some((index) => this.known[index]?.event === type);
    const isAccounted = own.length > 0 && types.every((type) => isKnown(type) || !this.isHeard(element, [type]));
    return { fires: own, isAccounted };
  }
}

const isAround = (element: Element, selector: string): boolean =>
  lineage(element, shownParentOf).some((each) => matches(each, selector));

export function matches(element: Element, selector: string): boolean {
  try {
    return element.matches(selector);
  } catch {
    return false;
  }
}

/** The selectors of elements that show or hide others when the pointer is on them. */
export function hoverSelectors(roots: Iterable<Document | ShadowRoot>): string[] {
  const rulesIn = (group: CSSStyleSheet | CSSGroupingRule): CSSRule[] => {
    try {
      return [...(group.cssRules ?? [])].flatMap((rule) => [rule, ...rulesIn(rule as CSSGroupingRule)]);
    } catch {
      // A sheet of another origin cannot be read.
      return [];
    }
  };
  const sheets = [...roots].flatMap((root) => [...root.styleSheets, ...root.adoptedStyleSheets]);
  return sheets.flatMap(rulesIn).flatMap((rule) => {
    const { selectorText, style } = rule as Partial<CSSStyleRule>;
    if (!selectorText?.includes(':hover') || !(style?.display || style?.visibility)) return [];
    return selectorText.split(',').flatMap((selector) => /^(.+?):hover[\s>+~]+\S/.exec(selector.trim())?.[1] ?? []);
  });
}
