// The peer that a user can build in an afternoon, as the corpus's `baseline.mjs` has it: classic delta debugging with
// a cache, each try played by Playwright in a fresh context against the live app. It is given the case's own selectors
// and waits, which a recording would not have, and its browser's start is not counted.
import type { Browser } from '@playwright/test';
import { type Case, corpus } from '../recording/corpus.ts';

const LIMIT_SECONDS = 600;

export async function reduceAsPeer(
  browser: Browser,
  bug: Case,
): Promise<{ steps: number; replays: number; seconds: number }> {
  const [site, session] = [await corpus.serve(bug), bug.session(corpus.dice(1))];
  const stepsAt = (indexes: number[]): unknown[] => indexes.map((index) => session[index]);
  const verdicts = new Map<string, boolean>();
  const fails = async (indexes: number[]): Promise<boolean> => {
    const key = indexes.join();
    const verdict =
      verdicts.get(key) ?? (await corpus.attempt(browser, site, bug, stepsAt(indexes), { findMs: 300 })).reproduced;
    verdicts.set(key, verdict);
    return verdict;
  };
  const started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  const kept = await ddmin([...session.keys()], fails, () => elapsed() > LIMIT_SECONDS);
  site.close();
  return { steps: corpus.countSteps(stepsAt(kept)), replays: verdicts.size, seconds: elapsed() };
}

async function ddmin(
  all: number[],
  fails: (items: number[]) => Promise<boolean>,
  isTimeUp: () => boolean,
): Promise<number[]> {
  let [items, parts] = [all, 2];
  while (items.length > 1) {
    const edge = (index: number): number => Math.floor((index * items.length) / parts);
    const chunks = Array.from({ length: parts }, (_, index) => [edge(index), edge(index + 1)] as const);
    const candidates = [
      ...chunks.map(([from, to]) => ({ kept: items.slice(from, to), parts: 2 })),
      ...chunks.map(([from, to]) => ({ kept: items.toSpliced(from, to - from), parts: Math.max(parts - 1, 2) })),
    ];
    let smaller: (typeof candidates)[number] | undefined;
    for (const candidate of candidates) {
      if (isTimeUp()) return items;
      if (await fails(candidate.kept)) {
        smaller = candidate;
        break;
      }
    }
    if (!smaller && parts >= items.length) break;
    items = smaller?.kept ?? items;
    parts = Math.min(smaller?.parts ?? parts * 2, items.length);
  }
  return items;
}
