// What the stand-ins for connections share with the browser's own classes.

/** Gives a class its `onopen`-like properties and its constants, and puts it in the place of the global of that name. */
export function installConnectionClass(
  name: string,
  replacement: new (...args: never[]) => EventTarget,
  events: string[],
  states: string[],
): void {
  for (const type of events) {
    const handlers = new WeakMap<EventTarget, unknown>();
    Object.defineProperty(replacement.prototype, `on${type}`, {
      configurable: true,
      enumerable: true,
      get(this: EventTarget) {
        return handlers.get(this) ?? null;
      },
      set(this: EventTarget, handler: unknown) {
        if (!handlers.has(this))
          this.addEventListener(type, (event) => (handlers.get(this) as EventListener | null)?.call(this, event));
        handlers.set(this, typeof handler === 'function' ? handler : null);
      },
    });
  }
  const constants = Object.fromEntries(states.map((state, value) => [state, { value, enumerable: true }]));
  Object.defineProperties(replacement, { ...constants, name: { value: name } });
  Object.defineProperties(replacement.prototype, { ...constants, [Symbol.toStringTag]: { value: name } });
  Reflect.set(globalThis, name, replacement);
}

export const absolute = (url: string | URL): URL => new URL(url, globalThis.document?.baseURI ?? location.href);
