// Puts a page, a frame or a worker under the replay's control, before any of its own scripts run.
import { offerInertApi } from '../../recorder-js/src/api.ts';
import { followCauses } from '../../recorder-js/src/nondeterminism/causes.ts';
import { keepListening, sharedByParent } from '../../recorder-js/src/patching.ts';
import { COMMANDS, takeBinding } from './binding.ts';
import { watchAsyncWork } from './clock/async-work.ts';
import { shiftCookieExpiry } from './clock/cookies.ts';
import { replayEntropy } from './clock/entropy.ts';
import { watchRendering } from './clock/rendering.ts';
import { virtualiseTimers } from './clock/timers.ts';
import { commandsOf } from './commands.ts';
import { watchInput } from './input.ts';
import { replayRequests } from './network/requests.ts';
import { replayServiceWorkers } from './network/service-workers.ts';
import { replaySockets } from './network/sockets.ts';
import { replayEventSources } from './network/event-source.ts';
import { Realm, type Setup, startFromHeader } from './realm.ts';
import { watchStorageUse } from './storage-use.ts';
import { learnVocabulary } from './targets/vocabulary.ts';
import { watchTaps } from './touch.ts';

/** Returns the realm, unless this window has been started before. */
export function startReplay(setup: Setup): Realm | undefined {
  const send = takeBinding();
  if (!send) return undefined;
  const shared = sharedByParent<{ realm: Realm }>(COMMANDS)?.realm;
  const hasNoHeader = typeof document === 'undefined' || (top === self && location.href === 'about:blank');
  const realm = shared ?? new Realm(setup, hasNoHeader ? (setup.start ?? undefined) : startFromHeader(), send);
  Object.defineProperty(globalThis, COMMANDS, { value: shared ? { realm } : commandsOf(realm) });
  const origin = shared ? realm.clock.now : realm.start.timeOrigin;
  offerInertApi();
  virtualiseTimers(realm, origin);
  watchAsyncWork(realm);
  replayRequests(realm);
  replayServiceWorkers(realm, setup.hasServiceWorkers);
  if (!setup.live) {
    replaySockets(realm);
    replayEventSources();
  }
  followCauses(realm.causes);
  replayEntropy(realm, origin, Boolean(setup.live));
  if (setup.watchesStorage) watchStorageUse(realm);
  if (typeof document !== 'undefined') {
    keepListening();
    learnVocabulary(setup.vocabulary);
    watchRendering(realm);
    watchInput(realm);
    watchTaps(realm);
    shiftCookieExpiry(realm);
  }
  if (!shared) send({ started: { top: globalThis.top === self } });
  return realm;
}
