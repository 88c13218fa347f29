// What the page asks of the Rust side, and waits for. Mirrors `Question` in `slicer/src/instrumenter/mod.rs`.
import { detached, newMap } from './primordials.ts';

export type Goal = 'script' | 'module' | 'eval';
export type Misuse = 'call' | 'construct' | 'iterate' | 'destructure';

export type Question =
  | { kind: Goal; source: string }
  | { kind: 'original'; start: number; end: number }
  | { kind: 'complaint'; site: number; misuse: Misuse }
  | { kind: 'integrity'; digests: string };

export let ask: (question: Question) => unknown;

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
