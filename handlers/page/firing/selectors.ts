// Short selectors that find given elements and no others. Like Playwright's, they see through open shadow roots.
import type { Item } from './elements.ts';

/** A compound selector. */
interface Test {
  text: string;
  fits(item: Item): boolean;
}

/** How many ancestors may narrow a selector, nearest first. */
const MOST_ANCESTORS = 8;
const NAMING = /^(name|type|role|for|href|data-[\w-]+)$/;
const LONGEST_VALUE = 40;

/** Gives, for some of the items, selectors that together find just those, each with the first that it finds. */
export function selectorsOf(all: Item[]): (wanted: Item[]) => [string, Item][] {
  const cache = new Map<string, Item[]>();
  const matching = (test: Test): Item[] => {
    if (!cache.has(test.text)) cache.set(test.text, all.filter(test.fits));
    return cache.get(test.text) ?? [];
  };
  return (wanted) => {
    const [allowed, left] = [new Set(wanted), new Set(wanted)];
    const selectors: [string, Item][] = [];
    for (const item of left) {
      let best: [string, Item[]] | undefined;
      for (const [text, test, isPlaced] of candidatesFor(item)) {
        if (matching(test).some((other) => !allowed.has(other) && isPlaced(other))) continue;
        const found = matching(test).filter(isPlaced);
        if (found.length > (best?.[1].length ?? 0)) best = [text, found];
        if (best && best[1].length >= left.size) break;
      }
      const [text, found] = best ?? [pathTo(item, matching), [item]];
      for (const other of found) left.delete(other);
      selectors.push([text, item]);
    }
    return selectors;
  };
}

/** The more readable come first. Each has the test of the element itself, and that of its ancestors. */
function* candidatesFor(item: Item): Generator<[string, Test, (other: Item) => boolean]> {
  const named = testsOf(item);
  const ancestors: Item[] = [];
  for (let next = item.parent; next?.parent && ancestors.length < MOST_ANCESTORS; next = next.parent)
    ancestors.push(next);
  const isUnder = (inner: Item, outer: Test): boolean =>
    !!inner.parent && (outer.fits(inner.parent) || isUnder(inner.parent, outer));
  for (const tests of [named.slice(0, -1), named.slice(-1), [positioned(item)]]) {
    for (const test of tests) yield [test.text, test, () => true];
    for (const test of tests) {
      for (const ancestor of ancestors)
        for (const outer of testsOf(ancestor))
          yield [`${outer.text} ${test.text}`, test, (other) => isUnder(other, outer)];
      for (const outer of item.parent ? [...testsOf(item.parent), positioned(item.parent)] : [])
        yield [`${outer.text} > ${test.text}`, test, ({ parent }) => !!parent && outer.fits(parent)];
    }
  }
}

/** The last is its tag. */
function testsOf({ id, classes, attributes, tag }: Item): Test[] {
  const naming = [...attributes].filter(([name, value]) => NAMING.test(name) && value.length <= LONGEST_VALUE);
  const ofTag = { text: CSS.escape(tag), fits: (item: Item) => item.tag === tag };
  if (tag === 'html' || tag === 'body') return [ofTag];
  return [
    ...(id ? [{ text: `#${CSS.escape(id)}`, fits: (item: Item) => item.id === id }] : []),
    ...classes.map((name) => ({ text: `.${CSS.escape(name)}`, fits: (item: Item) => item.classes.includes(name) })),
    ...naming.map(([name, value]) => ({
      text: `${ofTag.text}[${name}="${value.replace(/["\\]|\p{Cc}/gu, (special) => CSS.escape(special))}"]`,
      fits: (item: Item) => ofTag.fits(item) && item.attributes.get(name) === value,
    })),
    ofTag,
  ];
}

const positioned = ({ tag, position }: Item): Test => ({
  text: `${CSS.escape(tag)}:nth-child(${position})`,
  fits: (item) => item.tag === tag && item.position === position,
});

/** From the nearest ancestor that something finds alone. */
function pathTo(item: Item, matching: (test: Test) => Item[]): string {
  const unique = testsOf(item).find((test) => matching(test).length === 1);
  if (unique || !item.parent) return unique?.text ?? ':root';
  return `${pathTo(item.parent, matching)} > ${positioned(item).text}`;
}
