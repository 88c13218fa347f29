// The bundler puts these in the place of the globals of the same names, as they were before the page's scripts ran.
// Pages declare their own `Map`, `Event` or `navigation`, Zone.js replaces `Promise` and `MutationObserver`, and
// older libraries give `Array.from` another meaning.
const { from } = globalThis.Array;
const { entries, fromEntries, keys } = globalThis.Object;
const { parse, stringify } = globalThis.JSON;
const arrayFrom = from.bind(globalThis.Array);

export {
  arrayFrom as 'Array.from',
  entries as 'Object.entries',
  fromEntries as 'Object.fromEntries',
  keys as 'Object.keys',
  parse as 'JSON.parse',
  stringify as 'JSON.stringify',
};

export const { Map, Set, WeakMap, WeakSet, WeakRef, Promise, Symbol, Reflect, Error } = globalThis;
export const { Event, MessageEvent, CloseEvent, MutationObserver, FileReader, Blob, URL, CSS, navigation } = globalThis;
export const { Response, Headers, ReadableStream, TextDecoder, AbortController, DOMException } = globalThis;
export const { URLSearchParams, TextEncoder } = globalThis;
