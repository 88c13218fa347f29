// Fires each event that anything listens for at the page's elements, and lists the handlers that were reached.
import { fieldOf } from '../events.ts';
import { inspecting, type Sighting } from '../frames.ts';
import { handlersAmong } from '../heuristics.ts';
import { endStep } from '../steps.ts';
import { type Item, survey } from './elements.ts';
import { INPUT_TYPES, isCustom, variantsOf } from './gestures.ts';
import { selectorsOf } from './selectors.ts';
import { shoot } from './shots.ts';
import { type Clock, keepStill } from './stillness.ts';

/** Mirrors `Fired` in `replayer/src/replay/watch.rs`. */
export interface Fired {
  handlers: { selector: string; event: string; site: number }[];
  warnings: string[];
}

interface Hit {
  sighting: Sighting;
  event: string;
  item: Item;
}

/** Of more like elements than this, the others get an event only if it has shown a new handler on one of these. */
const SAMPLES = 6;
/** Elements between two replies to the replay, which takes a silent page for hung. */
const BATCH = 200;

/** Yields between batches. */
export async function* fireAtPage(clock: Clock): AsyncGenerator<null, Fired> {
  endStep();
  keepStill(clock);
  const items = survey();
  const byElement = new Map(items.map((item) => [item.element, item]));
  const samples = samplesOf(items);
  const custom = items.flatMap(({ types, element }) => [...types].filter((type) => isCustom(type, element)));
  const hits: Hit[] = [];
  const missed = new Set<Item>();
  let fired = 0;

  for (const type of new Set([...INPUT_TYPES, ...custom])) {
    const reached = new Map<Item, Set<string>>();
    /** The shapes whose samples have a handler that their parents lack. */
    const telling = new Set<number>();
    const aimed = items.filter((item) => (INPUT_TYPES.has(type) ? item.heard : item.types).has(type));
    // A router's link takes the page's content away.
    const isLast = (item: Item): boolean => type === 'click' && item.tag === 'a';
    const rounds = [false, true].flatMap((last) => [true, false].map((isSample) => ({ last, isSample })));
    for (const { last, isSample } of rounds) {
      for (const item of aimed) {
        if (isLast(item) !== last || samples.has(item) !== isSample) continue;
        const isPlainClick = type === 'click' && !item.types.has(type);
        if (!isSample && !telling.has(item.shape) && !isPlainClick) continue;
        if (!item.element.isConnected) {
          if (item.types.has(type) || type === 'click') missed.add(item);
          continue;
        }
        const own = new Set<string>();
        reached.set(item, own);
        const take = (sighting: Sighting): void => {
          const event = `${sighting.seen.type}`;
          const key = `${event} ${sighting.site} ${sighting.from?.site}`;
          if (!own.has(key)) hits.push({ sighting, event, item: byElement.get(holderOf(sighting, type)) ?? item });
          own.add(key);
          if (!(item.parent && reached.get(item.parent)?.has(key))) telling.add(item.shape);
        };
        const variants = variantsOf(type, !item.parent || item.tag === 'body');
        for (const variant of item.types.has(type) && isSample ? variants : variants.slice(0, 1))
          await shoot(item.element, type, variant, clock, take);
        if (++fired % BATCH === 0) yield null;
      }
    }
  }
  const warnings = missed.size ? [`A library removed ${missed.size} of the elements before each had its events.`] : [];
  return { handlers: listOf(withoutEchoes(handlersAmong(hits)), items), warnings };
}

/** The first and the last of each shape. */
function samplesOf(items: Item[]): Set<Item> {
  const byShape = new Map<number, Item[]>();
  for (const item of items) byShape.get(item.shape)?.push(item) ?? byShape.set(item.shape, [item]);
  return new Set([...byShape.values()].flatMap((like) => [...like.slice(0, SAMPLES / 2), ...like.slice(-SAMPLES / 2)]));
}

/** A library may make up a `change` only for fields. It then says itself whose handler it calls. */
const holderOf = ({ seen }: Sighting, type: string): Element =>
  (/^(input|change)$/.test(type) && seen.type === 'change' && inspecting(() => fieldOf(seen, 'currentTarget'))) as Element;

/** A binding watches its field through several events, and tells the app of a new value after whichever brings it. */
function withoutEchoes(hits: Hit[]): Hit[] {
  const remote = hits.filter(({ sighting }) => sighting.isRemote);
  const told = Map.groupBy(remote, ({ item }) => item);
  const isEcho = ({ sighting, event, item }: Hit): boolean =>
    /^(change|composition.*|cut|paste|drop)$/.test(event) &&
    !!told.get(item)?.some((other) => other.event === 'input' && other.sighting.site === sighting.site);
  return hits.filter((hit) => !hit.sighting.isRemote || !isEcho(hit));
}

/** An event reaches the handlers of its target's ancestors too, so each handler is put down to the outermost. */
function listOf(hits: Hit[], items: Item[]): Fired['handlers'] {
  const groups = new Map<string, { event: string; site: number; targets: Set<Item> }>();
  for (const { sighting, event, item } of hits) {
    const key = `${event} ${sighting.site}`;
    const group = groups.get(key) ?? { event, site: sighting.site, targets: new Set() };
    groups.set(key, group);
    group.targets.add(item);
  }
  const order = new Map(items.map((item, index) => [item, index]));
  const select = selectorsOf(items);
  const listed = [...groups.values()].flatMap(({ event, site, targets }) => {
    const isWithin = ({ parent }: Item): boolean => !!parent && (targets.has(parent) || isWithin(parent));
    const outermost = [...targets].filter((item) => !isWithin(item));
    outermost.sort((one, other) => (order.get(one) ?? 0) - (order.get(other) ?? 0));
    return select(outermost).map(([selector, first]) => ({ selector, event, site, at: order.get(first) ?? 0 }));
  });
  return listed.sort((one, other) => one.at - other.at || one.site - other.site);
}
