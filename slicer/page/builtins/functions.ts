// Built-ins that call a function of the page's on its behalf.
import { isBlank } from '../graph/events.ts';
import type { Label } from '../graph/log.ts';
import { UNKNOWN } from '../graph/prints.ts';
import { noteEffect } from '../graph/slots.ts';
import { type Call, defineMethods, defineModel, labelAt, type Pairs, proceed, run } from '../language/calls.ts';
import { type Point, resume, suspend, test } from '../language/flow.ts';
import { labelOfProperty } from '../language/properties.ts';
import { labelled, register } from '../language/register.ts';
import { peek, unwrapped } from '../language/shadows.ts';
import { apply, type Callable, isArray, isObject, newList } from '../primordials.ts';
import { pure, shallow } from './unknown.ts';

/** Of a longer list the labels are not told apart. */
const MOST_ARGUMENTS = 64;

const restOf = (_value: unknown, _label: unknown, ...rest: Pairs): Pairs => rest;
const afterFirst = (pairs: Pairs): Pairs => apply(restOf, undefined, pairs) as Pairs;

function chained(before: Pairs, after: Pairs): Pairs {
  if (before.length === 0) return after;
  const both = newList<unknown>();
  for (let index = 0; index < before.length; index += 1) both[index] = before[index];
  for (let index = 0; index < after.length; index += 1) both[both.length] = after[index];
  return both;
}

/** Nothing, where only running code could tell what the list holds. */
function pairsIn(list: unknown, base: Label, site: number): Pairs | undefined {
  if (!isObject(list) || unwrapped(list) !== list) return undefined;
  const length = peek(list, 'length');
  if (typeof length !== 'number' || length > MOST_ARGUMENTS || !(isArray(list) || length === (length | 0)))
    return undefined;
  const pairs = newList<unknown>();
  for (let index = 0; index < length; index += 1) {
    const value = peek(list, index);
    if (value === UNKNOWN || typeof value === 'symbol') return undefined;
    pairs[2 * index] = value;
    pairs[2 * index + 1] = isBlank ? 0 : labelOfProperty(list, base, index, site);
  }
  return pairs;
}

function callFunction(call: Call): unknown {
  const { self, selfLabel, args, pairs, site } = call;
  if (typeof self !== 'function') return proceed(call);
  return run(site, self as Callable, selfLabel, args[0], labelAt(pairs, 0), afterFirst(pairs), undefined);
}

function applyFunction(call: Call): unknown {
  const { self, selfLabel, args, pairs, site } = call;
  const given = args[1] === undefined || args[1] === null ? [] : pairsIn(args[1], labelAt(pairs, 1), site);
  if (typeof self !== 'function' || !given) return pure(call);
  return run(site, self as Callable, selfLabel, args[0], labelAt(pairs, 0), given, undefined);
}

function reflectApply(call: Call): unknown {
  const { args, pairs, site } = call;
  const given = pairsIn(args[2], labelAt(pairs, 2), site);
  if (typeof args[0] !== 'function' || !given) return pure(call);
  return run(site, args[0] as Callable, labelAt(pairs, 0), args[1], labelAt(pairs, 1), given, undefined);
}

function bind(call: Call): unknown {
  const { self, args, pairs } = call;
  const bound = labelled(proceed(call), call.selfLabel);
  defineModel(bound, (later) =>
    later.newTarget
      ? shallow(later)
      : run(
          later.site,
          self as Callable,
          0,
          args[0],
          labelAt(pairs, 0),
          chained(afterFirst(pairs), later.pairs),
          undefined,
        ),
  );
  return bound;
}

/** A callback goes on from where it was given, as the code after an `await` does. */
function then(call: Call): unknown {
  const { args, pairs, selfLabel, site } = call;
  if (isBlank) return shallow(call);
  noteEffect();
  suspend(call.self, selfLabel);
  const point = register.point as Point;
  for (let index = 0; index < args.length; index += 1) {
    const callback = args[index];
    if (typeof callback !== 'function') continue;
    args[index] = (...values: unknown[]): unknown => {
      resume(undefined, point, site);
      const given = values.length === 0 ? [] : [values[0], register.label];
      const result = run(site, callback as Callable, labelAt(pairs, index), undefined, 0, given, undefined);
      return test(result, register.label, site);
    };
  }
  return labelled(proceed(call), selfLabel);
}

export function modelFunctions(global: typeof globalThis): void {
  defineMethods(global.Function.prototype, 'call', callFunction);
  defineMethods(global.Function.prototype, 'apply', applyFunction);
  defineMethods(global.Function.prototype, 'bind', bind);
  defineMethods(global.Reflect, 'apply', reflectApply);
  defineMethods(global.Promise.prototype, 'then catch finally', then);
}
