// A service worker runs in real time. Requests go past it, as they did in the recording.
import { afterCall, wrap } from '../../../recorder-js/src/patching.ts';
import { realSetTimeout } from '../clock/real-timers.ts';
import type { Realm } from '../realm.ts';

/** Real milliseconds for which a message waits for an answer, which it may never get. */
const ANSWER_PATIENCE = 300;

/** Without the worker's script, its registration stays pending, as it may on a slow network. */
export function replayServiceWorkers({ work, aftermath }: Realm, hasScripts: boolean): void {
  wrap(globalThis.ServiceWorkerContainer?.prototype, 'register', async (call, args) => {
    if (!hasScripts) return new Promise(() => {});
    aftermath.add('worker');
    const registration = await work.track(call(...args));
    const { installing } = registration;
    if (installing) {
      const end = work.begin();
      const isWaiting = (): boolean => installing.state === 'installed' && registration.active !== null;
      installing.addEventListener(
        'statechange',
        () => (/activated|redundant/.test(installing.state) || isWaiting()) && end(),
      );
    }
    return registration;
  });
  afterCall(globalThis.ServiceWorker?.prototype, 'postMessage', () => {
    aftermath.add('worker');
    const end = work.begin();
    realSetTimeout(end, ANSWER_PATIENCE);
    navigator.serviceWorker.addEventListener('message', end, { once: true });
  });
}
