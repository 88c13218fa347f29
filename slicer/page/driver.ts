// What the page asks of the Rust side, and waits for. Mirrors `Question` in `slicer/src/instrumenter/questions.rs`.
import { detached, newMap } from './primordials.ts';

export type Goal = 'script' | 'module' | 'eval';
export type Form = 'script' | 'module' | 'markup';
export type Misuse = 'call' | 'construct' | 'iterate' | 'destructure';

export type Question =
  | { kind: Goal; source: string }
  | { kind: 'made'; form: Form; source: string; page: string; checks: string[] }
  | { kind: 'unread'; page: string }
  | { kind: 'worklet'; url: string }
  | { kind: 'original'; start: number; end: number }
  | { kind: 'complaint'; site: number; misuse: Misuse }
  | { kind: 'integrity'; digests: string };

/** `use` turns the answer into the result. It may call `eval` whatever the page's policy, and gives `null` if it throws. */
export let ask: (question: Question, use?: (answer: unknown) => unknown) => unknown;

export function askThrough(channel: typeof ask): void {
  ask = channel;
}

const MOST_REMEMBERED = 500;
const isWellFormed = detached<string, [], boolean>(String.prototype.isWellFormed);
const remembered = newMap<string, string>();

/** Code that cannot be rewritten comes back as it is, so that the engine reports what is wrong with it. */
export function rewritten(kind: Goal, source: string): string {
  // Half a surrogate pair would not survive the way to Rust.
  if (!isWellFormed(source)) return source;
  const key = `${kind} ${source}`;
  const text = remembered.get(key) ?? (ask({ kind, source }) as string | null) ?? source;
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  remembered.set(key, text);
  return text;
}
