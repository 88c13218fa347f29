// The addresses of what the browser loads for the page, whose bytes the page cannot read.
import { guarded, listen, type Teardown, together } from '../../patching.ts';
import { OWN_URL } from '../../stacks.ts';
import type { Collection } from '../reports.ts';
import type { Settings } from '../settings.ts';
import { isOnNetwork } from './exchanges.ts';

/** These are recorded with their bodies, or need no answer. */
const NOT_A_RESOURCE = /^(fetch|xmlhttprequest|beacon|ping)$/;

export function recordResources({ report }: Collection, settings: Settings | undefined): Teardown {
  const { timeOrigin } = performance;
  const seen = new Set<string>();
  // A worker may have imported it. The proxy puts it into the app's own files instead, which a replay needs.
  const own = settings?.script.src ?? (OWN_URL?.endsWith('/recorder.js') ? OWN_URL : undefined);
  if (own) seen.add(own);
  if (own && !settings?.proxy) report({ resource: { url: own, at: timeOrigin, latency: 0, role: 'recorder' } });

  const take = guarded((entries: PerformanceEntry[]): void => {
    for (const { name, initiatorType, startTime, duration } of entries as PerformanceResourceTiming[]) {
      const url = name.split('#')[0] ?? '';
      if (NOT_A_RESOURCE.test(initiatorType) || !isOnNetwork(url) || seen.has(url)) continue;
      seen.add(url);
      const role = /^(i?frame|subdocument)$/.test(initiatorType) ? 'frame' : 'file';
      report({ resource: { url, at: timeOrigin + startTime, latency: duration, role } });
    }
  });
  const observer = new PerformanceObserver((list) => take(list.getEntries()));
  observer.observe({ type: 'resource', buffered: true });
  return together(
    () => observer.disconnect(),
    listen('pagehide', () => take(observer.takeRecords())),
  );
}
