// Scripts at `blob:` and `data:` addresses. Each gets a stand-in only where it is run, so that any other use of the
// address, such as a `fetch` or a worklet, has the original.
import { replace, wrap } from '../../../../recorder-js/src/patching.ts';
import { importThrough } from '../../builtins/code.ts';
import { ask, type Form } from '../../driver.ts';
import { apply, construct, defineProperty, isObject, newMap, startsWith, toText } from '../../primordials.ts';
import { noteUnread, remade } from './made.ts';

// Taken before the replay wraps them, since it is to know nothing of these requests.
const { XMLHttpRequest: Reader } = globalThis;
const { open, send, overrideMimeType, getResponseHeader } = Reader.prototype;
const { createObjectURL, revokeObjectURL } = URL;
const { encodeURIComponent: encoded } = globalThis;

/** A module is known by its address, so each has one stand-in for good. */
const standIns = newMap<string, string>();
/** Modules that name each other by such addresses would run twice, once under each. */
let isLinkedByAddress = false;

function contentOf(address: string): { text: string; type: string } | undefined {
  const request = new Reader();
  try {
    apply(open, request, ['GET', address, false]);
    apply(overrideMimeType, request, ['text/plain; charset=utf-8']);
    apply(send, request, []);
  } catch {
    // It is revoked, or `connect-src` forbids it.
    return undefined;
  }
  const text = request.responseText;
  // Bytes of another encoding would not come back as they were.
  return text.includes('\uFFFD')
    ? undefined
    : { text, type: apply(getResponseHeader, request, ['content-type']) ?? '' };
}

function makeStandIn(global: typeof globalThis, address: string, form: Form, integrity: string): string | undefined {
  const content = contentOf(address);
  if (!content) return noteUnread(global);
  isLinkedByAddress ||= form === 'module' && content.text.includes('blob:');
  if (form === 'module' && isLinkedByAddress) return noteUnread(global);
  const text = remade(global, form, content.text, integrity);
  if (text === undefined) return undefined;
  // The scheme stays, since policies and the origin of a worker depend on it.
  if (startsWith(address, 'data:')) return `data:${content.type},${encoded(text)}`;
  return createObjectURL(new Blob([text], { type: content.type }));
}

/** What to run in the place of `address`, which may be any value that the page has given as one. */
export function standInFor<Given>(global: typeof globalThis, given: Given, form: Form, integrity = ''): Given | string {
  const address = textOfAddress(given);
  if (!startsWith(address, 'blob:') && !startsWith(address, 'data:')) return given;
  const standIn = standIns.get(address) ?? makeStandIn(global, address, form, integrity) ?? address;
  standIns.set(address, standIn);
  return standIn === address ? given : standIn;
}

/** Converting any other object would run the page's code once too often. */
function textOfAddress(given: unknown): string {
  const tag: unknown = isObject(given) ? Reflect.get(given, Symbol.toStringTag) : undefined;
  return typeof given === 'string' || tag === 'URL' || tag === 'TrustedScriptURL' ? toText(given) : '';
}

export function followAddresses(global: typeof globalThis): void {
  if (global === globalThis) importThrough((address) => standInFor(global, address, 'module'));
  replace(global, 'Worker', (original) => {
    const start: ProxyHandler<typeof Worker>['construct'] = (_, args, newTarget) => {
      const isModule = (args[1] as WorkerOptions | undefined)?.type === 'module';
      if (args.length > 0) args[0] = standInFor(global, args[0], isModule ? 'module' : 'script');
      return construct(original, args, newTarget) as Worker;
    };
    const proxy = new Proxy(original, { construct: start });
    defineProperty(original.prototype, 'constructor', { value: proxy });
    return proxy;
  });
  wrap(global as { importScripts?(...addresses: unknown[]): void }, 'importScripts', (call, addresses) =>
    call(...addresses.map((address) => standInFor(global, address, 'script'))),
  );
  wrap(global.Worklet?.prototype, 'addModule', (call, args) => {
    const url = URL.parse(textOfAddress(args[0]), global.document.baseURI);
    if (url) ask({ kind: 'worklet', url: url.href });
    return call(...args);
  });
  wrap(global.URL, 'revokeObjectURL', (call, args) => {
    call(...args);
    const standIn = standIns.get(textOfAddress(args[0]));
    if (standIn) revokeObjectURL(standIn);
  });
}
