// The function through which the page reaches the Rust side. `replayer/src/chrome/scripts.rs` names it.
import { COMMANDS } from '../../recorder-js/src/api.ts';
import { toJson } from '../../recorder-js/src/json.ts';

const NAME = '__jstrace';

/** The global, not enumerable, that holds what the Rust side can call. */
export { COMMANDS };

/** Takes it out of the page's sight. Nothing, where this window has taken it before, or is a tab's first, blank one. */
export function takeBinding(): ((message: object) => void) | undefined {
  // A popup's is not skipped: the page that it is opened for may take the window over, and gets no script of its own.
  if (globalThis.top === self && location.href === 'about:blank' && !opener) return undefined;
  const binding = Reflect.get(globalThis, NAME) as ((payload: string) => void) | undefined;
  Reflect.deleteProperty(globalThis, NAME);
  if (!binding || COMMANDS in globalThis) return undefined;
  return (message) => binding(toJson(message));
}
