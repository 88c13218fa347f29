// Watches a page, a frame or a worker, and offers the replay its commands.
import { type listen, wrap } from '../../recorder-js/src/patching.ts';
import { ask, askThrough, type Question } from '../../slicer/page/driver.ts';
import { followMarkup } from '../../slicer/page/platform/code/markup.ts';
import { type Fired, fireAtPage } from './firing/campaign.ts';
import { survey } from './firing/elements.ts';
import type { Clock } from './firing/stillness.ts';
import { followGenerated } from './generated.ts';
import { hooks } from './hooks.ts';
import { followListeners } from './listeners.ts';
import type { Outline } from './outline.ts';
import { takeOutlinesFrom } from './ownership.ts';
import { beginStep, endStep, type Handled, reportStepsTo } from './steps.ts';
import { followTimers } from './timers.ts';

export interface Driver {
  ask(question: Question): unknown;
  outline(site: number): unknown;
  report(step: number, handlers: Handled[]): void;
  clock: Clock;
}

export function watchRealm(driver: Driver): Record<string, unknown> & { beginStep: typeof beginStep } {
  askThrough(driver.ask);
  takeOutlinesFrom((site) => driver.outline(site) as Outline);
  reportStepsTo(driver.report);
  let campaign: AsyncGenerator<null, Fired> | undefined;
  return {
    approachStep: endStep,
    beginStep,
    shapes: () => [...new Set(survey().map((item) => item.shape))],
    /** Gives `null` until the last batch. */
    fire: async () => (await (campaign ??= fireAtPage(driver.clock)).next()).value,
  };
}

/** Frames of one origin share their objects, and so the top page's hooks. */
export function watchWindow(global: typeof globalThis, listenThere: typeof listen): void {
  for (const [name, value] of Object.entries(hooks)) Object.defineProperty(global, `_jt$${name}`, { value });
  if (!global.document) return;
  followListeners(global, listenThere);
  followTimers(global);
  followGenerated(global);
  followMarkup(global);
  // A worklet has no hooks, so it must be served as it is.
  wrap(global.Worklet?.prototype, 'addModule', (call, args) => {
    ask({ kind: 'worklet', url: URL.parse(args[0], global.document.baseURI)?.href ?? '' });
    return call(...args);
  });
}
