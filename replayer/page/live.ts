// Entry point for a visit to the live app. Mirrors `replayer/src/replay/live/mod.rs`.
import { sharedByParent } from '../../recorder-js/src/patching.ts';
import { COMMANDS } from './binding.ts';
import { Listeners } from './live/listeners.ts';
import { locate } from './live/locating.ts';
import { offersOf, type Wishes } from './live/offers.ts';
import { Aftereffects } from './live/aftereffects.ts';
import type { Setup } from './realm.ts';
import { startReplay } from './start.ts';

declare const setup: Setup & { live: Wishes };

interface Shared {
  listeners: Listeners;
  aftereffects: Aftereffects;
}

const realm = startReplay(setup);
if (realm && typeof document !== 'undefined') {
  const { listeners, aftereffects } = sharedByParent<Shared>(COMMANDS) ?? {
    listeners: new Listeners(),
    aftereffects: new Aftereffects(realm),
  };
  listeners.watch(globalThis.window);
  aftereffects.watch(globalThis.window);
  const commands = Reflect.get(globalThis, COMMANDS) as { aimAt(element: Element): void };
  Object.assign(commands, {
    listeners,
    aftereffects,
    offers: () => offersOf(setup.live, listeners, aftereffects),
    locate: (key: string) => locate(key, commands.aimAt),
    beginMove: (seed: number) => aftereffects.begin(seed),
    awaited: (most: number) => aftereffects.awaited(most),
    awaitPush: () => aftereffects.awaitPush(),
    isValidSelector(selector: string): boolean {
      try {
        document.createDocumentFragment().querySelector(selector);
        return true;
      } catch {
        return false;
      }
    },
  });
}
