// Whether a function is the app's own or a library's. A script is judged when an event first runs code of it.
import { newMap } from '../../slicer/page/primordials.ts';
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

/** As a listener is added: a function on the stack that was told the event's type binds events for others. */
export function noteBinders(type: string): void {
  for (let [frame, left] = [stack.top, MOST_BINDERS]; frame && left > 0; frame = frame.outer, left -= 1)
    for (let index = 0; index < frame.args.length; index += 1) if (frame.args[index] === type) binders.set(frame.site, true);
}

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
  const { parts, hasBanner } = outline;
  const partAt = (site: number): number => Math.max(0, parts.findLastIndex((part) => part.start <= site));
  binders.forEach((_, site) => {
    const part = start <= site && site < end ? parts[partAt(site)] : undefined;
    if (part) part.isGeneric = true;
  });
  const isLibrary = libraryParts(parts, hasBanner, wordsOfPage());
  return { start, end, isOwn: (site) => !isLibrary[partAt(site)] };
}
