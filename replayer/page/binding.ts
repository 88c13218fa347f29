// The function through which the page reaches the Rust side. `replayer/src/chrome/scripts.rs` names it.
const NAME = '__jstrace';

/** The global, not enumerable, that holds what the Rust side can call. */
export const COMMANDS = 'jstrace:commands';

/** Takes it out of the page's sight. Nothing, where this window has taken it before. */
export function takeBinding(): ((message: object) => void) | undefined {
  const binding = Reflect.get(globalThis, NAME) as ((payload: string) => void) | undefined;
  Reflect.deleteProperty(globalThis, NAME);
  if (!binding || COMMANDS in globalThis) return undefined;
  return (message) => binding(JSON.stringify(withoutToJson(message)));
}

/** Old libraries give arrays a `toJSON` that returns text, which would change the shape of every message. */
function withoutToJson(value: unknown): unknown {
  if (!('toJSON' in Array.prototype) || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Object.setPrototypeOf(Array.from(value, withoutToJson), null);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, withoutToJson(field)]));
}
