// What the playing of a flow needs of the page. Mirrors `replayer/src/record/flow/play.rs`.
import type { Point } from '../../../recorder-js/src/events.ts';
import { toTopViewport } from '../../../recorder-js/src/targets/geometry.ts';
import { chooseOptions, prepareFill } from '../input.ts';
import { isShown } from '../targets/reach.ts';
import { select } from './selectors.ts';

interface Query {
  frame: number[];
  selectors: string[][];
  /** No element is acted on that matches one of these, or lies in one that does. */
  avoid?: string[];
}

interface Awaited extends Query {
  operator: '>=' | '==' | '<=';
  count: number;
  visible: boolean;
  attributes: Record<string, string>;
  properties: object;
}

/** Text says why the step cannot be made yet. */
type Look<Found> = { found: Found } | { obstacle: string };

const MISSING = { obstacle: 'no visible element matches its selectors' };

let aimedAt: Element | undefined;
let lastBox = '';

export const flowCommands = {
  /** Ready once the element is enabled, and where it was at the look before. */
  aimAtFlowTarget({ offset, ...query }: Query & { offset: Point | null }): Look<Point> {
    const element = firstShown(query);
    if (!element) return MISSING;
    if (query.avoid?.some((selector) => element.closest(selector))) return { obstacle: 'its element is to be avoided' };
    if (element.matches(':disabled')) return { obstacle: 'its element is disabled' };
    const view = element.ownerDocument.defaultView as Window;
    const pointIn = ({ left, top, width, height }: DOMRect): Point =>
      offset ? [left + offset[0], top + offset[1]] : [left + width / 2, top + height / 2];
    const [x, y] = toTopViewport(view, pointIn(element.getBoundingClientRect()));
    const hit = element.getRootNode() as Document | ShadowRoot;
    const isInView = hit.elementsFromPoint(...pointIn(element.getBoundingClientRect())).includes(element);
    if (!isInView || x < 0 || y < 0 || x >= innerWidth || y >= innerHeight)
      element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
    const point = toTopViewport(view, pointIn(element.getBoundingClientRect()));
    const isSteady = aimedAt === element && lastBox === String(point);
    [aimedAt, lastBox] = [element, String(point)];
    return isSteady ? { found: point } : { obstacle: 'its element keeps moving' };
  },

  /** Sets what takes no keys. For the rest it says whether there is text to replace first. */
  prepareFlowChange(value: string): Look<{ types: boolean; hasText: boolean }> {
    const field = aimedAt as HTMLInputElement;
    const done = { found: { types: false, hasText: false } };
    if (field.localName === 'select')
      return chooseOptions(aimedAt as HTMLSelectElement, [{ value, label: value }])
        ? done
        : { obstacle: 'it has no such option' };
    if (/^(color|date|datetime-local|month|range|time|week)$/.test(field.type))
      return (prepareFill(field, value), done);
    field.focus();
    const text = field.isContentEditable ? field.innerText.trim() : field.value;
    return text === value ? done : { found: { types: true, hasText: Boolean(text) } };
  },

  scrollForFlow({ to: [left, top], ...query }: Query & { to: Point }): Look<null> {
    const scroller = query.selectors.length > 0 ? firstShown(query) : documentOf(query.frame)?.defaultView;
    scroller?.scrollTo({ left, top, behavior: 'instant' });
    return scroller ? { found: null } : MISSING;
  },

  countForFlow({ operator, count, visible, attributes, properties, ...query }: Awaited): Look<null> {
    const elements = alternatives(query).find((found) => found.length > 0) ?? [];
    const isCounted = {
      '>=': elements.length >= count,
      '==': elements.length === count,
      '<=': elements.length <= count,
    }[operator];
    const hasAll = (element: Element): boolean =>
      Object.entries(attributes).every(([name, value]) => element.getAttribute(name) === value) &&
      holds(element, properties);
    const isThere = isCounted && elements.every(hasAll);
    return isThere === visible
      ? { found: null }
      : { obstacle: `${elements.length} elements match, or they differ from what it asks` };
  },
};

function documentOf(frame: number[]): Document | undefined {
  try {
    return frame.reduce<Window | undefined>((view, index) => view?.[index], window)?.document;
  } catch {
    return undefined;
  }
}

/** A flow holds several selectors for a step, and one that is not valid here must not spoil the others. */
function alternatives({ frame, selectors }: Query): Element[][] {
  const root = documentOf(frame);
  return selectors.map((parts) => {
    try {
      return root ? select(root, parts) : [];
    } catch {
      return [];
    }
  });
}

/** A selector that finds one element is trusted before one that finds several. */
function firstShown(query: Query): Element | undefined {
  const shown = alternatives(query).map((found) => found.filter(isShown));
  return shown.find((found) => found.length === 1)?.[0] ?? shown.flat()[0];
}

const holds = (actual: unknown, wanted: unknown): boolean =>
  typeof wanted === 'object' && wanted !== null && actual != null
    ? Object.entries(wanted).every(([name, value]) => holds(Reflect.get(Object(actual), name), value))
    : actual === wanted;
