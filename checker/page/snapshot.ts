// Copies the shape of a part of the heap, and runs none of the page's code to do so.
// Mirrors `analyzer/src/states/samples.rs`.

/** An object's position, or a letter for a primitive's type. `?` is what was not looked at. */
type Seen = number | string;

interface SeenObject {
  interface: string;
  prototype?: Seen;
  tag?: string;
  function?: [script: number, index: number];
  properties: [string, Seen][];
  items?: Seen[];
  keys?: Seen[];
}

export interface Snapshot {
  roots: Seen[];
  objects: SeenObject[];
}

const DEEPEST = 6;
const MOST_PROPERTIES = 400;
/** Of a longer list, this many from each end. */
const MOST_ITEMS = 12;
const LETTERS: Record<string, string | undefined> = { undefined: 'u', boolean: 'b', number: 'n', string: 's' };
const OF_EVERY_FUNCTION = new Set(['length', 'name', 'arguments', 'caller']);

const { getOwnPropertyDescriptor, getOwnPropertyNames, getPrototypeOf } = Object;
const sourceOf = Function.prototype.toString;
const proxies = new WeakSet<object>();
const builtinNames = new WeakMap<object, string | undefined>();
const functionIds = new WeakMap<object, SeenObject['function']>();

/** A proxy may answer for any name, and its traps are the page's code. */
export function watchProxies(): void {
  globalThis.Proxy = new Proxy(Proxy, {
    construct(original, [target, handler]) {
      const proxy = new original(target, handler);
      proxies.add(proxy);
      return proxy;
    },
  });
}

function remembered<T>(known: WeakMap<object, T>, key: object, find: () => T): T {
  if (!known.has(key)) known.set(key, find());
  return known.get(key) as T;
}

export const idOfFunction = (it: object): SeenObject['function'] =>
  remembered(functionIds, it, () => {
    const [, script, index] = /\/\*@(\d+)\.(\d+)\*\/\}$/.exec(sourceOf.call(it).slice(-32)) ?? [];
    return script ? [Number(script), Number(index)] : undefined;
  });

/** The name of the interface, if this is the prototype of one of the browser's. */
const builtinName = (prototype: object): string | undefined =>
  remembered(builtinNames, prototype, () => {
    const maker: unknown = getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    if (typeof maker !== 'function' || !/\{\s*\[native code\]\s*\}$/.test(sourceOf.call(maker))) return undefined;
    return maker.prototype === prototype ? maker.name : undefined;
  });

function interfaceOf(object: object): string {
  if (typeof object === 'function') return 'Function';
  for (let it = getPrototypeOf(object); it && !proxies.has(it); it = getPrototypeOf(it)) {
    const name = builtinName(it);
    if (name) return name;
  }
  return 'Object';
}

/** `unread` stands for a root that could not be read. */
export const unread = Symbol('unread');

export function snapshotOf(roots: unknown[], mostObjects: number): Snapshot {
  const positions = new Map<object, number>();
  const depths: number[] = [];
  const see = (value: unknown, depth: number): Seen => {
    if (value === null) return 'z';
    if (typeof value !== 'object' && typeof value !== 'function') return LETTERS[typeof value] ?? '?';
    if (positions.has(value)) return positions.get(value) ?? '?';
    if (depth > DEEPEST || positions.size >= mostObjects || proxies.has(value) || builtinName(value)) return '?';
    positions.set(value, depths.length);
    return depths.push(depth) - 1;
  };
  const snapshot: Snapshot = { roots: roots.map((root) => see(root, 0)), objects: [] };
  // A map's iterator also visits what is added on the way, so the nearest objects come first.
  for (const [object, position] of positions) {
    const depth = depths[position] ?? 0;
    try {
      snapshot.objects.push(describe(object, (value, steps = 1) => see(value, depth + steps)));
    } catch {
      // Such as a window of another origin.
      snapshot.objects.push({ interface: 'Object', prototype: '?', properties: [] });
    }
  }
  return snapshot;
}

function describe(object: object, see: (value: unknown, steps?: number) => Seen): SeenObject {
  const seen: SeenObject = { interface: interfaceOf(object), properties: [] };
  const prototype: object | null = getPrototypeOf(object);
  const isOfScript = prototype !== null && !builtinName(prototype) && typeof object !== 'function';
  const some = (all: unknown[]): Seen[] => {
    const ends = all.length > 2 * MOST_ITEMS ? [...all.slice(0, MOST_ITEMS), ...all.slice(-MOST_ITEMS)] : all;
    return Array.from(ends, (item) => see(item));
  };
  if (isOfScript) seen.prototype = see(prototype, 0);
  if (Array.isArray(object)) seen.items = some(object);
  else if (object instanceof Map || object instanceof Set) seen.items = some([...object.values()]);
  if (object instanceof Map) seen.keys = some([...object.keys()]);
  if (typeof object === 'function') seen.function = idOfFunction(object);
  // A class inherits the static members of its parent.
  if (typeof object === 'function' && prototype && !builtinName(prototype)) seen.prototype = see(prototype);
  if (typeof Element !== 'undefined' && object instanceof Element && !getOwnPropertyDescriptor(object, 'constructor'))
    seen.tag = object.localName;
  if (object instanceof Event && !isOfScript)
    for (const name of ['target', 'currentTarget', 'detail'])
      if (name in object) seen.properties.push([name, see(Reflect.get(object, name))]);

  // What libraries hang on elements and on the window leads everywhere.
  if (object === globalThis || (seen.tag && !isOfScript) || ArrayBuffer.isView(object)) return seen;
  const isWanted = (name: string): boolean =>
    Array.isArray(object) ? !/^(\d+|length)$/.test(name) : typeof object !== 'function' || !OF_EVERY_FUNCTION.has(name);
  const names =
    Array.isArray(object) && object.length > MOST_PROPERTIES ? [] : getOwnPropertyNames(object).filter(isWanted);
  if (names.length > MOST_PROPERTIES) seen.prototype = '?';
  for (const name of names.slice(0, MOST_PROPERTIES)) {
    const property = getOwnPropertyDescriptor(object, name);
    const value: unknown = property && 'value' in property ? property.value : unread;
    // A library's methods are many, and all alike to the analysis.
    const isMethod = typeof value === 'function' && !idOfFunction(value) && Object.keys(value).length === 0;
    const isBarePrototype = name === 'prototype' && !seen.function;
    seen.properties.push([name, isMethod || isBarePrototype ? '?' : see(value)]);
  }
  return seen;
}
