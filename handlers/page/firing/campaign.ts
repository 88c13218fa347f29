// Fires each event that anything listens for at the page's elements, and lists the handlers that were reached.
import { handlersAmong } from '../heuristics.ts';
import { beginFiring } from '../steps.ts';
import { type Item, survey } from './elements.ts';
import { INPUT_TYPES, isCustom } from './gestures.ts';
import { selectorsOf } from './selectors.ts';
import { type Clock, keepStill } from './stillness.ts';
import { type Hit, Volley } from './volley.ts';

/** Mirrors `Fired` in `replayer/src/replay/watch.rs`. */
export interface Fired {
  handlers: { selector: string; event: string; site: number }[];
  warnings: string[];
}

/** How many of like elements get every event, from the start and from the end. */
const SAMPLES = 3;
/** Elements between two replies to the replay, which takes a silent page for hung. */
const BATCH = 200;

/** Yields between batches. */
export async function* fireAtPage(clock: Clock): AsyncGenerator<null, Fired> {
  beginFiring();
  keepStill(clock);
  const items = survey();
  const shapes = [...Map.groupBy(items, (item) => item.shape).values()];
  const samples = new Set(shapes.flatMap((like) => [...like.slice(0, SAMPLES), ...like.slice(-SAMPLES)]));
  const field = { clock, samples, byElement: new Map(items.map((item) => [item.element, item])) };
  const custom = items.flatMap(({ types, element }) => [...types].filter((type) => isCustom(type, element)));
  const volleys = [...new Set([...INPUT_TYPES, ...custom])].map((type) => new Volley(type, field));
  let fired = 0;
  for (const volley of volleys)
    for (const item of volley.order(items)) {
      if (!volley.isWorthAiming(item)) continue;
      await volley.fireAt(item);
      if (++fired % BATCH === 0) yield null;
    }

  const hasMissed = volleys.some((volley) => volley.hasMissed);
  const hasFrames = items.some(
    ({ element }) => (element as HTMLIFrameElement).contentDocument?.body?.firstElementChild,
  );
  const warnings = [
    ...(hasMissed ? ['A fired event made the page remove elements, so some of their handlers may be missing.'] : []),
    ...(hasFrames ? ['No events are fired inside frames. Give the address of a frame to list its handlers.'] : []),
  ];
  return { handlers: listOf(withoutEchoes(handlersAmong(volleys.flatMap((volley) => volley.hits))), items), warnings };
}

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
