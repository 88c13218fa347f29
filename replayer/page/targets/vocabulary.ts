// Tells the values that an app's authors wrote from those made up as it ran, which differ from one run to the next.
// Looks cannot: a random id may well have no digit. The names come from `replayer/src/answers/vocabulary.rs`.
import { isWordy } from '../../../recorder-js/src/targets/naming.ts';

const NAME = /[\p{Alphabetic}\p{N}_-]+/gu;
/** `saveHTMLDraft-2` has `save`, `HTML`, `Draft` and `2`. */
const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\d+|[^_-]/gu;
/** Minified code has every shorter word. */
const SHORTEST_WORD = 3;
/** A position in a list, which the same steps give again. */
const INDEX = /^\d{1,2}$/;

/** Names, each between spaces. A search of the text costs less than a set that every replay would have to build. */
let vocabulary = '';
const verdicts = new Map<string, boolean>();

export function learnVocabulary(names: string): void {
  vocabulary = names;
}

/** Whether each name in `value` was served to the app, or is put together from words that were. */
export function isServed(value: string): boolean {
  const verdict = verdicts.get(value) ?? (value.match(NAME) ?? []).every(isServedName);
  verdicts.set(value, verdict);
  return verdict;
}

/** Whether an id or the like means the same element in every run: it is neither random nor from a counter. */
export const isLasting = (key: string | undefined): key is string => isWordy(key) && isServed(key);

const isServedName = (name: string): boolean =>
  vocabulary.includes(` ${name} `) || (name.match(WORD) ?? []).every((word) => INDEX.test(word) || isServedWord(word));

/** As a whole word of some name, in any of the usual cases. */
function isServedWord(word: string): boolean {
  if (word.length < SHORTEST_WORD) return false;
  if (/^\d/.test(word)) return new RegExp(`[ _-]${word}[ _-]`).test(vocabulary);
  const [lower, upper] = [word.toLowerCase(), word.toUpperCase()];
  const capitalised = upper.slice(0, 1) + lower.slice(1);
  return new RegExp(`[ _-]${lower}(?!\\p{Ll})|${capitalised}(?!\\p{Ll})|[ _-]${upper}[ _-]`, 'u').test(vocabulary);
}
