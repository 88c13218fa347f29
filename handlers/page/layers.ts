// Finds the libraries in a script of which no address and no source map tells. It rests on three things:
// a library knows nothing of the page; it never names the app's variables; and a bundler puts it before its users.
import type { Part } from './outline.ts';

/** The app's code has a word of the page at least once in so many bytes, and a library's has one only by chance. */
const BYTES_PER_WORD = 1500;
/** A large part holds much besides what concerns this page. */
const BYTES_PER_WORD_IN_BULK = 5000;
/** What a stretch of code needs to be the app's, in words after that allowance. One word may be chance. */
const LEAST_SCORE = 1.1;
/** A word in more parts than this is a common one, and they share its weight. */
const MOST_PARTS_WITH_WORD = 2;
/** Less generic code than this is a helper that the app's author wrote. */
const SMALLEST_LIBRARY = 2500;

type Layer = 'library' | 'app' | undefined;

/** For each part, whether it is a library's. A script that `looksPublished` is one, but for what knows the page. */
export function libraryParts(parts: Part[], looksPublished: boolean, pageWords: Set<string>): boolean[] {
  const scores = scoresOf(parts, pageWords);
  const all = parts.map((_, index) => index);
  const sum = (indices: Iterable<number>, value: (index: number) => number): number =>
    [...indices].reduce((total, index) => total + value(index), 0);
  const layers: Layer[] = parts.map(() => undefined);

  for (const index of all.filter((index) => parts[index]?.isGeneric)) {
    const needed = reachedFrom(index, parts);
    if (sum(needed, (part) => scores[part] ?? 0) < 1) for (const part of needed) layers[part] = 'library';
  }
  const isGeneric = layers.includes('library');
  if (!looksPublished && !isGeneric) return parts.map(() => false);
  markApp(parts, scores, layers);
  const knowsNothing = parts.every(({ words }) => !words.flatMap(withSelectors).some((word) => pageWords.has(word)));
  if (isGeneric && (looksPublished || knowsNothing) && !layers.includes('app')) return parts.map(() => true);
  if (layers.includes('app')) extendLibraries(parts, layers);
  else layers.fill('library');

  const library = all.filter((index) => layers[index] === 'library');
  const isLarge = sum(library, (index) => sizeOf(parts[index])) >= SMALLEST_LIBRARY;
  return layers.map((layer) => isLarge && layer === 'library');
}

const sizeOf = (part: Part | undefined): number => (part ? part.end - part.start : 0);

const withSelectors = (word: string): string[] => [word, ...(word.match(/(?<!\w)\.[\w-]+|#[\w-]+/g) ?? [])];
const allowanceFor = (size: number): number => Math.min(size / BYTES_PER_WORD, 2 + size / BYTES_PER_WORD_IN_BULK);

/** How much better each part knows the page than chance would. */
function scoresOf(parts: Part[], pageWords: Set<string>): number[] {
  const matches = parts.map(({ words }) =>
    [...new Set(words.flatMap(withSelectors))].filter((it) => pageWords.has(it)),
  );
  const counts = new Map<string, number>();
  for (const word of matches.flat()) counts.set(word, (counts.get(word) ?? 0) + 1);
  const weightOf = (word: string, count = counts.get(word) ?? 1): number =>
    count > MOST_PARTS_WITH_WORD ? 1 / count : 1;
  return matches.map(
    (words, index) => words.reduce((sum, word) => sum + weightOf(word), 0) - allowanceFor(sizeOf(parts[index])),
  );
}

function reachedFrom(start: number, parts: Part[]): Set<number> {
  const reached = new Set([start]);
  for (const index of reached) for (const used of parts[index]?.uses ?? []) reached.add(used);
  return reached;
}

/** Marks the stretches that know the page, and whatever names their variables. */
function markApp(parts: Part[], scores: number[], layers: Layer[]): void {
  const last = layers.length - 1;
  let [start, total] = [0, 0];
  scores.forEach((score, index) => {
    if (total <= 0) [start, total] = [index, 0];
    total = layers[index] ? 0 : total + score;
    // The end of a bundle is its entry, so one word will do there.
    const isEntry = score > 0 && index > last - 3 && sizeOf(parts[index]) < BYTES_PER_WORD && total > 0;
    if (score > 0 && (total >= LEAST_SCORE || isEntry)) layers.fill('app', start, index + 1);
  });
  for (let hasGrown = true; hasGrown;) {
    const users = parts.flatMap(({ uses }, index) =>
      !layers[index] && uses.some((used) => layers[used] === 'app') ? [index] : [],
    );
    for (const index of users) layers[index] = 'app';
    hasGrown = users.length > 0;
  }
}

/**
 * Decides each run of open parts. Between two libraries it is a library's. Between a library and the app, the library
 * lasts as long as parts use its inner variables: those that the app does not use.
 */
function extendLibraries(parts: Part[], layers: Layer[]): void {
  const usedByApp = new Set(parts.flatMap(({ uses }, index) => (layers[index] === 'app' ? uses : [])));
  let hasSeenApp = false;
  let start = 0;
  layers.forEach((layer, index) => {
    const isInner = (used: number): boolean => layers[used] === 'library' && !usedByApp.has(used);
    if (layer === 'app') [hasSeenApp, start] = [true, index + 1];
    else if (layer === 'library' || (!hasSeenApp && parts[index]?.uses.some(isInner))) {
      // After some of the app, a library begins with its first known part.
      layers.fill('library', hasSeenApp ? index : start, index + 1);
      [hasSeenApp, start] = [false, index + 1];
    }
  });
}
