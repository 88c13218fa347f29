// Fires one type of event at a page. What the samples of a shape show decides what its other elements get.
import { fieldOf } from '../events.ts';
import { inspecting, type Sighting, stack } from '../frames.ts';
import type { Item } from './elements.ts';
import { INPUT_TYPES, variantsOf } from './gestures.ts';
import { shoot } from './shots.ts';
import type { Clock } from './stillness.ts';

export interface Hit {
  sighting: Sighting;
  event: string;
  item: Item;
}

interface Field {
  clock: Clock;
  samples: Set<Item>;
  byElement: Map<unknown, Item>;
}

/** What the samples of one shape have shown. */
interface Lesson {
  /** The variants of the event that reached a handler first. */
  variants: Set<object>;
  /** Whether one has a handler that its parent lacks. */
  isTelling: boolean;
  /** The hits of each sample, by a text that is the same where they agree. */
  results: Map<string, Hit[]>;
  mostCalls: number;
}

/** An event that takes more calls has a library check or render the whole page, which is too dear for each row. */
const DEAR = 2000;

export class Volley {
  readonly hits: Hit[] = [];
  /** Whether an element that may have a handler was gone when its turn came. */
  hasMissed = false;
  private readonly type: string;
  private readonly field: Field;
  private readonly reached = new Map<Item | undefined, Map<string, Hit>>();
  private readonly lessons = new Map<number, Lesson>();
  private readonly variants: { plain: object[]; ofPage: object[] };

  constructor(type: string, field: Field) {
    this.type = type;
    this.field = field;
    this.variants = { plain: variantsOf(type, false), ofPage: variantsOf(type, true) };
  }

  /** Parents come before their children, and links last: a router's link takes the page's content away. */
  order(items: Item[]): Item[] {
    const { type, field } = this;
    const rounds: Item[][] = [[], [], [], []];
    for (const item of items)
      if ((INPUT_TYPES.has(type) ? item.heard : item.types).has(type))
        rounds[(type === 'click' && item.tag === 'a' ? 2 : 0) + (field.samples.has(item) ? 0 : 1)]?.push(item);
    return rounds.flat();
  }

  isWorthAiming(item: Item): boolean {
    const isLikely = this.type === 'click' || item.types.has(this.type);
    if (!isLikely && !this.field.samples.has(item) && !this.lessons.get(item.shape)?.isTelling) return false;
    this.hasMissed ||= isLikely && !item.element.isConnected;
    return item.element.isConnected;
  }

  async fireAt(item: Item): Promise<void> {
    const lesson = this.lessons.get(item.shape) ?? {
      variants: new Set(),
      isTelling: false,
      results: new Map(),
      mostCalls: 0,
    };
    this.lessons.set(item.shape, lesson);
    const isSample = this.field.samples.has(item);
    const isDear = lesson.mostCalls > DEAR;
    if (!isSample && isDear && lesson.results.size === 1) return this.copy(lesson, item);

    const own = new Map<string, Hit>();
    this.reached.set(item, own);
    const all = !item.parent || item.tag === 'body' ? this.variants.ofPage : this.variants.plain;
    const triesAll = isSample && item.types.has(this.type) && !isDear;
    for (const variant of all.filter((variant, index) => triesAll || index === 0 || lesson.variants.has(variant))) {
      const before = stack.entered;
      await shoot(item.element, this.type, variant, this.field.clock, (sighting) => {
        const event = `${sighting.seen.type}`;
        const key = `${event} ${sighting.site} ${sighting.from?.site}`;
        if (own.has(key)) return;
        const hit = { sighting, event, item: this.holderOf(sighting) ?? item };
        own.set(key, hit);
        this.hits.push(hit);
        lesson.variants.add(variant);
        lesson.isTelling ||= !this.reached.get(item.parent)?.has(key);
      });
      lesson.mostCalls = Math.max(lesson.mostCalls, stack.entered - before);
    }
    if (isSample)
      lesson.results.set(
        [...own.keys()].join(),
        [...own.values()].filter((hit) => hit.item === item),
      );
  }

  private copy({ results }: Lesson, item: Item): void {
    for (const hits of results.values()) this.hits.push(...hits.map((hit) => ({ ...hit, item })));
  }

  /** A library may make up a `change` only for fields. It then says itself whose handler it calls. */
  private holderOf({ seen }: Sighting): Item | undefined {
    return seen.type === 'change'
      ? this.field.byElement.get(inspecting(() => fieldOf(seen, 'currentTarget')))
      : undefined;
  }
}
