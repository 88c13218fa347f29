// Hooks run between any two operations of the page, which may replace whatever it likes. So they use built-ins as
// they were at the start, walk arrays by index, and match no regular expression, which would change `RegExp.$1`.

export const { apply, construct, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
export const { create, hasOwn, is, keys, setPrototypeOf } = Object;
export const { isArray } = Array;
export const { imul, min } = Math;
export const { Object: toObject, Proxy: SafeProxy, String: toText, TypeError: SafeTypeError } = globalThis;
export const { asyncIterator, iterator, toStringTag } = Symbol;

export type Callable = (this: unknown, ...args: unknown[]) => unknown;

const { bind, call } = Function.prototype;

/** The method as a function that takes its receiver first. */
export const detached = <Self, Args extends unknown[], Result>(
  method: (this: Self, ...args: Args) => Result,
): ((self: Self, ...args: Args) => Result) => apply(bind, call, [method]) as never;

export const charCodeAt = detached<string, [number], number>(String.prototype.charCodeAt);
export const indexOf = detached<string, [string], number>(String.prototype.indexOf);
export const lastIndexOf = detached<string, [string], number>(String.prototype.lastIndexOf);
export const slice = detached<string, [number, number?], string>(String.prototype.slice);
export const startsWith = detached<string, [string], boolean>(String.prototype.startsWith);
export const endsWith = detached<string, [string], boolean>(String.prototype.endsWith);
export const textOfFunction = detached<unknown, [], string>(Function.prototype.toString);

/** Instances do not see what the page does to the prototype. */
function withOwnMethods<Instance extends object>(Class: new () => Instance): () => Instance {
  const methods = create(null) as object;
  for (const key of ownKeys(Class.prototype as object))
    defineProperty(methods, key, getOwnPropertyDescriptor(Class.prototype as object, key) ?? {});
  return () => setPrototypeOf(new Class(), methods) as Instance;
}

export const newMap = withOwnMethods(Map) as <Key, Value>() => Map<Key, Value>;
export const newWeakMap = withOwnMethods(WeakMap) as <Key extends object, Value>() => WeakMap<Key, Value>;

const NO_METHODS = create(null) as object;

/** An array on which no setter of `Array.prototype` can act. */
export const newList = <Item>(): Item[] => setPrototypeOf([], NO_METHODS) as Item[];

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' ? value !== null : typeof value === 'function';

export const wordsOf = (text: string): string[] => text.split(' ');

/** A table from each of the space-separated words to the value beside them. */
export function byWord<Value>(rows: [words: string, value: Value][]): Record<string, Value | undefined> {
  const table = create(null) as Record<string, Value>;
  for (const [words, value] of rows) for (const word of wordsOf(words)) table[word] = value;
  return table;
}
