// Code that is made or looked at while the page runs: `eval`, `Function`, and a function's text.
import { ask, rewritten } from '../driver.ts';
import { decide } from '../graph/control.ts';
import type { Label } from '../graph/log.ts';
import { type Call, defineModel, isRewritten, joinOf, labelAt, modelOf, proceed } from '../language/calls.ts';
import { labelled } from '../language/register.ts';
import { apply, type Callable, defineProperty, indexOf, lastIndexOf, newMap } from '../primordials.ts';
import { slice, textOfFunction } from '../primordials.ts';

/** The end of a rewritten function is this, two sites, and `_jt*` with the closing slash and brace. */
const ORIGIN = '/*_jt ';
const originals = newMap<string, string>();

function evaluateIndirectly(call: Call): unknown {
  const source = call.args[0];
  decide(labelAt(call.pairs, 0), call.site);
  if (typeof source === 'string') call.args[0] = rewritten('script', source);
  return proceed(call);
}

/** Stands in the argument of what may be a direct `eval`. */
export function evaluated(source: unknown, label: Label | undefined, callee: unknown, site: number): unknown {
  decide(label, site);
  return typeof source === 'string' && modelOf(callee) === evaluateIndirectly ? rewritten('eval', source) : source;
}

let standInFor = (address: unknown): unknown => address;

export function importThrough(choose: typeof standInFor): void {
  standInFor = choose;
}

/** Stands in the argument of an `import()`. */
export const imported = (address: unknown): unknown => standInFor(address);

/** The constructor runs first, so that it refuses what it would have refused. */
const makeFunction = (evaluate: Callable) => (call: Call) => {
  const made = proceed(call);
  if (call.newTarget !== undefined && call.newTarget !== call.callee) return made;
  try {
    return labelled(evaluate(rewritten('script', `(${textOfFunction(made)})`)), joinOf(call.pairs));
  } catch {
    // Trusted Types take no plain text.
    return made;
  }
};

export function originalText(text: string): string {
  if (!isRewritten(text)) return text;
  const sites = slice(text, lastIndexOf(text, ORIGIN) + ORIGIN.length);
  const space = indexOf(sites, ' ');
  const question = {
    kind: 'original',
    start: +slice(sites, 0, space),
    end: +slice(sites, space, lastIndexOf(sites, ' ')),
  } as const;
  const original = originals.get(sites) ?? (ask(question) as string | null) ?? text;
  originals.set(sites, original);
  return original;
}

export function modelCode(global: typeof globalThis): void {
  // oxlint-disable-next-line no-eval -- the page's own calls of it are modelled
  const evaluate = global.eval as Callable;
  defineModel(evaluate, evaluateIndirectly);
  defineModel(global.Function, makeFunction(evaluate));
  if (global === globalThis)
    for (const example of [async () => {}, function* () {}, async function* () {}])
      defineModel(example.constructor, makeFunction(evaluate));

  const builtIn = global.Function.prototype.toString;
  const { toString } = {
    toString(this: unknown): string {
      return originalText(apply(builtIn, this === toString ? builtIn : this, []) as string);
    },
  };
  defineProperty(global.Function.prototype, 'toString', { value: toString });
}
