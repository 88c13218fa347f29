// Holds the results against the committed list of differences.
import fs from 'node:fs';
import { PASS, type Verdict } from './verdict.ts';

const LIST = 'slicer/test262-differences.txt';
/** The share of tests at which there are too many differences, listed or not. */
const SHARE_LIMIT = 0.005;

export interface Result {
  /** The path under `test/language`. */
  name: string;
  plain: Verdict;
  instrumented: Verdict;
}

/** A path or a prefix may be given from the root of the checkout too. */
export const asPrefix = (given: string): string => given.replace(/^test\/language\/?/, '');

/** Prints the report, and says whether all is well. */
export function report(results: Result[], filters: string[]): boolean {
  const listed = listedPrefixes();
  const differences = results.filter(({ plain, instrumented }) => plain.kind !== instrumented.kind);
  const unlisted = differences.filter(({ name }) => !listed.some((prefix) => name.startsWith(prefix)));
  // A part of the tests says nothing of the entries outside it, nor of the share.
  const isWhole = filters.length === 0;
  const stale = listed
    .filter((prefix) => isWhole || filters.some((filter) => prefix.startsWith(filter)))
    .filter((prefix) => !differences.some(({ name }) => name.startsWith(prefix)));
  const share = differences.length / results.length;
  const isTooMany = isWhole && share >= SHARE_LIMIT;

  if (unlisted.length > 0) console.log(`Differences to fix, or to list in ${LIST}:`);
  for (const { name, plain, instrumented } of unlisted.toSorted((one, other) => (one.name < other.name ? -1 : 1))) {
    console.log(`  ${name}\n    plain: ${plain.kind}; instrumented: ${instrumented.kind}`);
    if (instrumented.message) console.log(`    ${instrumented.message.split('\n')[0]}`);
  }
  if (stale.length > 0) console.log([`No longer different, to remove from ${LIST}:`, ...stale].join('\n  '));
  const passing = results.filter(({ plain }) => plain.kind === PASS.kind).length;
  console.log(
    `${results.length} tests, ${passing} pass plain, ${differences.length} differ when instrumented ` +
      `(${(share * 100).toFixed(3)}%), ${unlisted.length} of them unlisted`,
  );
  if (isTooMany) console.log(`The share of differences must be under ${SHARE_LIMIT * 100}%.`);
  return unlisted.length === 0 && stale.length === 0 && !isTooMany;
}

function listedPrefixes(): string[] {
  const lines = fs.readFileSync(new URL(`../../${LIST}`, import.meta.url), 'utf8').split('\n');
  return lines.flatMap((line, index) => {
    if (/^\s*(#|$)/.test(line)) return [];
    const prefix = /^(\S+): +\S/.exec(line)?.[1];
    if (!prefix) throw new Error(`${LIST}:${index + 1}: write "path-or-prefix: reason", not "${line}"`);
    return [asPrefix(prefix)];
  });
}
