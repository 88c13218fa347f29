// Tells which of the starting storage a page reads. Mirrors `StorageRead` in `replayer/src/replay/usage.rs`.
import { afterCall, wrap, wrapGetter } from '../../recorder-js/src/patching.ts';
import type { Realm } from './realm.ts';

export interface StorageRead {
  origin: string;
  area: 'local' | 'session' | 'databases';
  /** Absent where the page listed all that the area holds. */
  name: string | undefined;
}

export function watchStorageUse(realm: Realm): void {
  const told = new Set<string>();
  const read = (area: StorageRead['area'], name?: string): void => {
    const key = name === undefined ? area : `${area} ${name}`;
    if (!told.has(key)) realm.send({ storageRead: { origin, area, name } });
    told.add(key);
  };
  afterCall(IDBFactory.prototype, 'open', (_, __, [name]) => read('databases', String(name)));
  afterCall(IDBFactory.prototype, 'databases', () => read('databases'));
  if (typeof document === 'undefined') return;

  // Only a proxy sees `localStorage.theme`.
  const watched = new WeakMap<Storage, { real: Storage; area: StorageRead['area'] }>();
  for (const area of ['local', 'session'] as const) {
    const watch = (real: Storage): Storage => {
      const look = (name: string | symbol): void => {
        if (name === 'length') read(area);
        else if (typeof name === 'string') read(area, name);
      };
      const proxy = new Proxy(real, {
        get: (_, name) => (look(name), Reflect.get(real, name)),
        has: (_, name) => (look(name), name in real),
        getOwnPropertyDescriptor: (_, name) => (look(name), Reflect.getOwnPropertyDescriptor(real, name)),
        ownKeys: () => (read(area), Reflect.ownKeys(real)),
        set: (_, name, value) => Reflect.set(real, name, value),
      });
      watched.set(proxy, { real, area });
      return proxy;
    };
    let proxy: Storage | undefined;
    wrapGetter(window, `${area}Storage`, (get) => (proxy ??= watch(get())));
  }
  for (const name of ['getItem', 'key', 'setItem', 'removeItem', 'clear'] as const) {
    const original: (...args: never[]) => unknown = Storage.prototype[name];
    wrap(Storage.prototype, name, (_, args, self) => {
      const { real = self, area } = watched.get(self) ?? {};
      if (area && name === 'getItem') read(area, String(args[0]));
      if (area && name === 'key') read(area);
      return Reflect.apply(original, real, args);
    });
  }
}
