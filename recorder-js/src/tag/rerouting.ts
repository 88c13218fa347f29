// Behind the proxy, an app that calls itself by its full address would be calling another origin.
import { replace, wrap } from '../patching.ts';

export function rerouteToProxy(upstream: string): void {
  const rerouted = (address: unknown): unknown => {
    const isText = typeof address === 'string' || address instanceof URL;
    const [, socket, rest] = /^(?:(ws)|http)(.*)$/s.exec(isText ? String(address) : '') ?? [];
    if (!`http${rest}/`.startsWith(`${upstream}/`)) return address;
    return (socket ? location.origin.replace('http', 'ws') : location.origin) + `http${rest}`.slice(upstream.length);
  };
  const first = (args: unknown[]): unknown[] => args.map((arg, index) => (index === 0 ? rerouted(arg) : arg));
  wrap(globalThis, 'fetch', (call, args) => call(...first(args)));
  wrap(XMLHttpRequest.prototype, 'open', (call, [method, ...rest]) => call(method, ...first(rest)));
  for (const name of ['Request', 'WebSocket', 'EventSource', 'Worker'] as const) {
    const construct = (original: typeof Worker, args: unknown[], newTarget: typeof Worker): object =>
      Reflect.construct(original, first(args), newTarget);
    replace(globalThis, name as 'Worker', (original) => new Proxy(original, { construct }));
  }
}
