// Whether a function is the app's own or a library's. A script is judged when an event first runs code of it.
import { newMap, textOfFunction } from '../../slicer/page/primordials.ts';
import { inspecting, stack } from './frames.ts';
import { libraryParts } from './layers.ts';
import type { Outline } from './outline.ts';
import { wordsOfPage } from './vocabulary.ts';

interface Script {
  start: number;
  end: number;
  isOwn(site: number): boolean;
}

/** How far down the stack they are looked for. */
const MOST_BINDERS = 20;

let outlineOf: (site: number) => Outline;
const scripts: Script[] = [];
const binders = newMap<number, true>();
const known = newMap<number, boolean>();

export const takeOutlinesFrom = (source: typeof outlineOf): void => void (outlineOf = source);

/** As a listener is added: a function on the stack that was given the type and a function binds events for others. */
export function noteBinders(type: string, listener: object): void {
  for (let [frame, left] = [stack.top, MOST_BINDERS]; frame && left > 0; frame = frame.outer, left -= 1) {
    const args = Array.from(frame.args);
    if (!args.includes(type) || !args.some((given) => typeof given === 'function')) continue;
    // A listener that it makes itself only dispatches, even where the app's author wrote both.
    if (frame === stack.top && !binders.has(frame.site) && typeof listener === 'function' && !args.includes(listener))
      for (const site of sitesIn(listener)) known.set(site, false);
    binders.set(frame.site, true);
  }
}

/** Of a rewritten function, and of those within it. */
const sitesIn = (listener: object): number[] =>
  textOfFunction(listener)
    .split('_jt$enter(')
    .slice(1)
    .map((rest) => Number.parseInt(rest));

export function isOwn(site: number): boolean {
  let answer = known.get(site);
  if (answer === undefined) known.set(site, (answer = inspecting(() => scriptAt(site).isOwn(site)) ?? false));
  return answer;
}

function scriptAt(site: number): Script {
  const script = scripts.find(({ start, end }) => start <= site && site < end) ?? judge(outlineOf(site));
  if (!scripts.includes(script)) scripts.push(script);
  return script;
}

function judge(outline: Outline): Script {
  const { start, end } = outline;
  if ('hinted' in outline) {
    const hinted = new Set(outline.hinted);
    return { start, end, isOwn: (site) => !hinted.has(site) };
  }
  const { url, parts, hasBanner } = outline;
  const partAt = (site: number): number =>
    Math.max(
      0,
      parts.findLastIndex((part) => part.start <= site),
    );
  binders.forEach((_, site) => {
    const part = start <= site && site < end ? parts[partAt(site)] : undefined;
    if (part) part.isGeneric = true;
  });
  const isLibrary = libraryParts(parts, hasBanner || /[.-]min\.js([?#]|$)/.test(url), wordsOfPage());
  return { start, end, isOwn: (site) => !isLibrary[partAt(site)] };
}
