// A worker that runs the recorder reports through the page that started it.
import { now } from '../../clock.ts';
import { afterNew, guarded, type Teardown } from '../../patching.ts';
import type { Collection, TagReport } from '../reports.ts';
import { fromWorker } from './errors.ts';
import { absolute } from './exchanges.ts';

const ENVELOPE = 'jstrace:report';

export function reportToParent(): Collection {
  const post = globalThis.postMessage.bind(globalThis) as (message: unknown) => void;
  return { report: guarded((report: TagReport) => post({ [ENVELOPE]: report })), hold() {}, takeCookies: () => [] };
}

export function hearWorkers({ report }: Pick<Collection, 'report'>): Teardown {
  afterNew('Worker', (worker, [address]) => {
    report({ resource: { url: absolute(address), at: now(), latency: 0, role: 'worker' } });
    const onMessage = (event: MessageEvent<Record<string, TagReport | undefined> | undefined>): void => {
      const given = event.data?.[ENVELOPE];
      if (!given) return;
      event.stopImmediatePropagation();
      if ('workerError' in given) fromWorker.error = given.workerError;
      else report(given);
    };
    worker.addEventListener('message', guarded(onMessage), true);
  });
  // Workers go on reporting after the page has stopped, and the app must never get those messages.
  return () => {};
}
