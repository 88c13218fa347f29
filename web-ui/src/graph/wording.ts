// Puts a dependence's `what` in words.

/** In a sentence: `before`, then `code` as code. */
export type Wording = { before: string; code?: string };

const PARTS_OF_A_NODE = new Map([
  ['#place', 'an element’s place'],
  ['#loss', 'a removed element'],
  ['#text', 'an element’s text'],
  ['#rest', 'a change to an element'],
]);
const MARKS = { '@': 'attribute', '%': 'state', '.': 'class', 'on:': 'handler of' };

export function wordingOf(what: string): Wording {
  const part = PARTS_OF_A_NODE.get(what);
  if (part) return { before: part };
  for (const [mark, before] of Object.entries(MARKS)) {
    if (what.startsWith(mark) && what !== mark) return { before, code: what.slice(mark.length) };
  }
  return what.includes(' ') ? { before: what } : { before: '', code: what || '""' };
}
