// The page's own HTML, which a server could not fetch again: it may be the person's alone, or the answer to a form.
// Its bytes are taken from the browser's cache or from the proxy, so that the app's server is never asked twice.
// Where they are not there, or hold marked text, the page is rebuilt from what the parser made.
import { guarded, listen, type Teardown, together } from '../../patching.ts';
import { MARK } from '../../targets/marks.ts';
import { bytesAsText } from '../../values.ts';
import { LARGEST_BODY } from '../limits.ts';
import type { Collection, Header, Page } from '../reports.ts';
import { realFetch } from '../sender.ts';
import type { Settings } from '../settings.ts';
import { frameName } from './departures.ts';
import { absolute, isOnNetwork } from './exchanges.ts';
import { followParser } from './rebuilding.ts';

type Copy = Pick<Page, 'headers' | 'body' | 'rebuiltFrom'>;

const LATE =
  'The recorder was not the first script of the page, so what ran before it is not recorded. Put its tag first, without async or defer.';
const HAS_MARKS = new RegExp(`<(?!script)[^<>]*\\s${MARK}`, 'i');

export function recordPage({ report, hold, takeCookies }: Collection, { script, proxy }: Settings): Teardown {
  const isLate = document.readyState !== 'loading';
  // A frame that its page brought the recorder into has reported no page, and is fetched like any resource.
  if (!isOnNetwork(location.href) || (isLate && frameElement)) return () => {};
  if (isLate || Array.from(document.scripts).some((other) => other.src !== script.src && isCode(other)))
    report({ warning: LATE });

  const timing = (): Partial<PerformanceNavigationTiming> => performance.getEntriesByType('navigation')[0] ?? {};
  const { redirectCount, responseStart = 0, responseStatus } = timing();
  const source = redirectCount ? (frameElement as HTMLIFrameElement | null)?.src : undefined;
  const known = {
    frame: frameName(),
    url: absolute(location.href),
    from: source || undefined,
    at: performance.timeOrigin,
  };
  const cookies = takeCookies();
  const parser = followParser();
  let isReported = false;

  const rebuilt = (): Copy => {
    // What scripts have made of a page cannot be loaded again.
    const body = isLate ? undefined : parser.html();
    return {
      headers: [['content-type', `text/html; charset=${document.characterSet}`]],
      body,
      rebuiltFrom: document.characterSet,
    };
  };
  const finish = guarded((served?: Copy): void => {
    if (isReported) return;
    isReported = true;
    const { headers, body, rebuiltFrom } = served ?? rebuilt();
    parser.stop();
    const kept = (body?.length ?? 0) <= LARGEST_BODY ? body : undefined;
    report({
      page: {
        ...known,
        latency: responseStart,
        status: responseStatus || 200,
        headers: [...headers, ...cookies],
        body: kept,
        rebuiltFrom,
      },
    });
  });

  const read = async (): Promise<void> => {
    const response = await askForBytes(proxy?.page, known.url).catch(() => undefined);
    const body = response && new Uint8Array(await response.arrayBuffer());
    // The cache can hold an earlier answer at this address.
    const isThisPage = (): boolean => (proxy ? response?.status === 200 : body?.length === timing().decodedBodySize);
    if (!isThisPage()) await parser.ended;
    const isUsable = response && body && isThisPage() && (isLate || !HAS_MARKS.test(bytesAsText(body)));
    if (!isUsable) await parser.ended;
    finish(isUsable ? { headers: Array.from(response.headers) as Header[], body, rebuiltFrom: undefined } : undefined);
  };
  hold(read().catch(() => parser.ended.then(() => finish())));
  return together(
    parser.stop,
    listen('pagehide', () => finish()),
  );
}

async function askForBytes(atProxy: string | undefined, url: string): Promise<Response | undefined> {
  if (atProxy) return realFetch(atProxy);
  // A service worker could pass the request on to the server.
  if (navigator.serviceWorker?.controller) return undefined;
  return realFetch(url, { mode: 'same-origin', cache: 'only-if-cached' });
}

const isCode = ({ type }: HTMLScriptElement): boolean => /^$|javascript/i.test(type);
