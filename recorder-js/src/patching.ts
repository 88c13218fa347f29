// Changes to the page's built-ins and listeners on its window, each of which can be undone.

export type Teardown = () => void;

// oxlint-disable-next-line typescript/no-explicit-any -- the only signature that every function fits
type AnyFunction = (...args: any[]) => any;
// oxlint-disable-next-line typescript/no-explicit-any -- the only signature that every class fits
type AnyConstructor = new (...args: any[]) => object;

const { apply, construct } = Reflect;

export const together =
  (...teardowns: Teardown[]): Teardown =>
  () =>
    teardowns.toReversed().forEach((teardown) => teardown());

/** For code that the page calls, or that runs from its events, and that must never throw into it. */
export function guarded<Args extends unknown[], Result>(
  act: (...args: Args) => Result,
): (...args: Args) => Result | undefined {
  return (...args) => {
    try {
      return act(...args);
    } catch (error) {
      console.warn('jstrace could not follow an event', error);
      return undefined;
    }
  };
}

/** Leaves the property alone on teardown if another library has wrapped it since. */
export function replace<Owner extends object, Name extends keyof Owner>(
  owner: Owner | undefined,
  name: Name,
  make: (original: NonNullable<Owner[Name]>) => Owner[Name],
): Teardown {
  const original = owner?.[name];
  if (!owner || !original) return () => {};
  const replacement = (owner[name] = make(original));
  return () => {
    if (owner[name] === replacement) owner[name] = original;
  };
}

/** A proxy keeps the name, the length and the `[native code]` that libraries test for. */
export function wrap<
  Owner extends object,
  Name extends keyof Owner,
  Original extends AnyFunction = Extract<Owner[Name], AnyFunction>,
>(
  owner: Owner | undefined,
  name: Name,
  around: (call: (...args: unknown[]) => ReturnType<Original>, args: Parameters<Original>, self: Owner) => unknown,
): Teardown {
  const handler: ProxyHandler<AnyFunction> = {
    apply: (original, self, args) =>
      around((...given) => apply(original, self, given), args as Parameters<Original>, self),
  };
  return replace(owner, name, (original) => new Proxy(original as AnyFunction, handler) as Owner[Name]);
}

export function wrapGetter<Owner extends object, Name extends keyof Owner>(
  owner: Owner,
  name: Name,
  around: (get: () => Owner[Name], self: Owner) => Owner[Name],
): Teardown {
  const original = Object.getOwnPropertyDescriptor(owner, name) ?? {};
  Object.defineProperty(owner, name, {
    get(this: Owner) {
      return around(() => original.get?.call(this) as Owner[Name], this);
    },
  });
  return () => Object.defineProperty(owner, name, original);
}

export function wrapSetter<Owner extends object, Name extends keyof Owner>(
  owner: Owner,
  name: Name,
  around: (set: (value: Owner[Name]) => void, value: Owner[Name], self: Owner) => void,
): Teardown {
  const original = Object.getOwnPropertyDescriptor(owner, name) ?? {};
  Object.defineProperty(owner, name, {
    set(this: Owner, value: Owner[Name]) {
      around((given) => original.set?.call(this, given), value, this);
    },
  });
  return () => Object.defineProperty(owner, name, original);
}

/** Calls `notice` after each call of a method that returned. */
export function afterCall<Owner extends object, Name extends keyof Owner>(
  owner: Owner | undefined,
  name: Name,
  notice: (result: ReturnType<Extract<Owner[Name], AnyFunction>>, self: Owner, args: unknown[]) => void,
): Teardown {
  const tell = guarded(notice);
  return wrap(owner, name, (call, args, self) => {
    const result = call(...args);
    tell(result, self, args);
    return result;
  });
}

/** Calls `notice` with each new instance of a global class. */
export function afterNew<Name extends keyof typeof globalThis>(
  name: Name,
  notice: (instance: InstanceType<Extract<(typeof globalThis)[Name], AnyConstructor>>, args: unknown[]) => void,
): Teardown {
  const tell = guarded(notice);
  const handler: ProxyHandler<AnyConstructor> = {
    construct(original, args, newTarget) {
      const instance = construct(original, args, newTarget);
      tell(instance, args);
      return instance;
    },
  };
  return replace(
    globalThis,
    name,
    (original) => new Proxy(original as AnyConstructor, handler) as (typeof globalThis)[Name],
  );
}

/** Listens ahead of the page's own listeners, which therefore cannot hide an event, and never throws into the page. */
export function listen<Type extends keyof WindowEventMap>(
  type: Type,
  listener: (event: WindowEventMap[Type]) => void,
  options?: AddEventListenerOptions,
): Teardown {
  // Each call from the browser costs more than most listeners do, so those of one type share one.
  const key = options ? {} : type;
  const group = groups.get(key) ?? {
    type,
    options: options ?? { capture: true, passive: true },
    listeners: new Set(),
    handleEvent,
  };
  const safe = guarded(listener) as EventListener;
  groups.set(key, group);
  group.listeners.add(safe);
  addGroup(group);
  return () => {
    group.listeners.delete(safe);
    if (group.listeners.size === 0) removeEventListener(type, group, group.options);
  };
}

interface Group extends EventListenerObject {
  type: string;
  options: AddEventListenerOptions;
  listeners: Set<EventListener>;
}

function handleEvent(this: Group, event: Event): void {
  for (const listener of this.listeners) listener(event);
}

const addListener = EventTarget.prototype.addEventListener;
const addGroup = (group: Group): void => addListener.call(globalThis, group.type, group, group.options);
const groups = new Map<unknown, Group>();

/** `document.open`, which editors in frames use, erases the window's listeners; so does a late `write`. */
export function keepListening(): Teardown {
  const addAgain = (): void => groups.forEach(addGroup);
  return together(
    ...(['open', 'write', 'writeln'] as const).map((name) => afterCall(Document.prototype, name, addAgain)),
  );
}

/** What the top page stored under `key`, if this is a frame of the same origin. */
export function sharedByParent<Shared>(key: string | symbol): Shared | undefined {
  try {
    return globalThis.parent === globalThis.self
      ? undefined
      : (Reflect.get(globalThis.parent ?? {}, key) as Shared | undefined);
  } catch {
    return undefined;
  }
}
