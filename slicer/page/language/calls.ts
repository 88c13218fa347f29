// Table 1's calls. Labels reach a rewritten function through `enter`, and a built-in through its model.
import { conditionsAbove, decide, height, leave } from '../graph/control.ts';
import { ADDRESS, HANDLED, isBlank, mark, use } from '../graph/events.ts';
import { suspectUnlessUnwinding } from '../graph/faults.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { apply, type Callable, construct as constructWith, endsWith, getPrototypeOf } from '../primordials.ts';
import { isObject, newList, newWeakMap, SafeProxy, textOfFunction } from '../primordials.ts';
import { complaint } from './complaints.ts';
import { kindOf } from './kinds.ts';
import { register } from './register.ts';
import { peek, unwrapped } from './shadows.ts';

/** Each argument, followed by its label. */
export type Pairs = unknown[];

/** A call of a function that is not rewritten. */
export interface Call {
  site: number;
  callee: Callable;
  name: string;
  self: unknown;
  selfLabel: Label;
  args: unknown[];
  pairs: Pairs;
  /** Given with `new`. */
  newTarget: Callable | undefined;
}

/** Makes the call, and leaves the label of the result in the register. */
export type Model = (call: Call) => unknown;

interface BuiltIn {
  name: string;
  model: Model;
}

/** In the place of a label, it marks a list of further pairs. Mirrors `rules/call.rs`. */
const SPREAD = -1;
const NONE: Pairs = newList();

/** A rewritten function has `null`. */
const builtIns = newWeakMap<object, BuiltIn | null>();
const constructors = newWeakMap<object, boolean>();
let modelOfOthers: Model;

/** For the function that is about to be entered, and for the one that just was. */
let offered: Pairs | undefined;
let offeredSelf: Label = 0;
let taken = NONE;
/** The prototype of the object that the innermost `new` makes. */
let building: unknown;

export function defineModel(callee: unknown, model: Model): void {
  if (typeof callee === 'function') builtIns.set(callee, { name: nameOf(callee), model });
}

export function defineMethods(owner: object | undefined, names: string, model: Model): void {
  if (owner) for (const name of names.split(' ')) defineModel(peek(owner, name), model);
}

export function defineOtherModels(model: Model): void {
  modelOfOthers = model;
}

export const modelOf = (callee: unknown): Model | undefined => builtIns.get(callee as object)?.model;

/** The text of a rewritten function ends in a comment that says where its original is. */
export const isRewritten = (text: string): boolean => endsWith(text, '_jt*/}');

function nameOf(callee: object): string {
  const name = peek(callee, 'name');
  return typeof name === 'string' ? name : '';
}

function builtInOf(callee: Callable): BuiltIn | null {
  const known = builtIns.get(callee);
  if (known !== undefined || isBlank) return known ?? null;
  const found = isRewritten(textOfFunction(unwrapped(callee))) ? null : { name: nameOf(callee), model: modelOfOthers };
  builtIns.set(callee, found);
  return found;
}

/** Returns the label of the first argument. */
export function enter(): Label {
  taken = offered ?? NONE;
  register.self = offered === undefined ? 0 : offeredSelf;
  offered = undefined;
  mark(HANDLED);
  return labelAt(taken, 0);
}

export const labelAt = (pairs: Pairs, index: number): Label =>
  2 * index < pairs.length ? ((pairs[2 * index + 1] as Label | undefined) ?? 0) : 0;
export const argument = (index: number): Label => labelAt(taken, index);
export const takenPairs = (): Pairs => taken;

export function joinOf(pairs: Pairs): Label {
  let label = 0;
  for (let index = 1; index < pairs.length; index += 2) label = join(label, pairs[index] as Label);
  return label;
}

/** An assignment may run a setter, or a proxy's trap, which gets the value third. */
export function offerToSetter(object: unknown, base: Label, value: unknown, label: Label): void {
  const isProxy = label !== 0 && isObject(object) && unwrapped(object) !== object;
  offered = label === 0 ? undefined : isProxy ? [0, base, 0, 0, value, label] : [value, label];
  offeredSelf = base;
}

export const isBeingBuilt = (object: object): boolean => building !== undefined && getPrototypeOf(object) === building;

export function valuesOf(pairs: Pairs): unknown[] {
  switch (pairs.length) {
    case 0:
      return [];
    case 2:
      return [pairs[0]];
    case 4:
      return [pairs[0], pairs[2]];
    case 6:
      return [pairs[0], pairs[2], pairs[4]];
  }
  const values: unknown[] = [];
  for (let index = 0; index < pairs.length; index += 2) values[index >> 1] = pairs[index];
  return values;
}

export function invoke(site: number, callee: unknown, label: Label | undefined, ...pairs: Pairs): unknown {
  return callWith(site, callee, label, undefined, 0, pairs);
}

export function call(
  site: number,
  callee: unknown,
  label: Label | undefined,
  self: unknown,
  selfLabel: Label | undefined,
  ...pairs: Pairs
): unknown {
  return callWith(site, callee, label, self, selfLabel, pairs);
}

export function callWith(
  site: number,
  callee: unknown,
  label: Label | undefined,
  self: unknown,
  selfLabel: Label | undefined,
  pairs: Pairs,
): unknown {
  if (typeof callee !== 'function') throw complaint(site, 'call', callee, label);
  return run(site, callee as Callable, label ?? 0, self, selfLabel ?? 0, pairs, undefined);
}

export function construct(site: number, callee: unknown, label: Label | undefined, pairs: Pairs): unknown {
  if (!isConstructor(callee)) throw complaint(site, 'construct', callee, label);
  const outer = building;
  building = peek(callee, 'prototype');
  try {
    return run(site, callee, label ?? 0, undefined, 0, pairs, callee);
  } finally {
    building = outer;
  }
}

export function run(
  site: number,
  callee: Callable,
  label: Label,
  self: unknown,
  selfLabel: Label,
  pairs: Pairs,
  newTarget: Callable | undefined,
): unknown {
  // Bundles are sloppy, and the page must not get hold of a hook as a function's `caller`.
  'use strict';
  const base = height();
  if (label === selfLabel) use(ADDRESS, label, site);
  else decide(label, site);
  const builtIn = builtInOf(callee);
  // Parameters and fields can make calls before the function that they belong to is entered.
  const outer = offered;
  const outerSelf = offeredSelf;
  let result: unknown;
  if (builtIn === null) {
    offered = pairs;
    offeredSelf = selfLabel;
    if (newTarget !== undefined) result = constructWith(callee, valuesOf(pairs), newTarget);
    // V8 makes a plain call of one with a literal list.
    else if (pairs.length === 0) result = apply(callee, self, []);
    else if (pairs.length === 2) result = apply(callee, self, [pairs[0]]);
    else if (pairs.length === 4) result = apply(callee, self, [pairs[0], pairs[2]]);
    else result = apply(callee, self, valuesOf(pairs));
    // A generator starts later, and a class may have no constructor.
    if (offered === pairs) register.label = join(selfLabel, joinOf(pairs));
  } else {
    const args = valuesOf(pairs);
    offered = undefined;
    result = runModel(builtIn.model, { site, callee, name: builtIn.name, self, selfLabel, args, pairs, newTarget });
  }
  offered = outer;
  offeredSelf = outerSelf;
  if (height() > base) {
    if (!isObject(result)) register.label = join(register.label, conditionsAbove(base));
    leave(base);
  }
  return result;
}

function runModel(model: Model, made: Call): unknown {
  let hasReturned = false;
  try {
    const result = model(made);
    hasReturned = true;
    if (made.newTarget !== undefined) kindOf(unwrapped(result as object)).made?.(result as never, made);
    return result;
  } finally {
    if (!hasReturned) suspectUnlessUnwinding(() => join(made.selfLabel, joinOf(made.pairs)));
  }
}

/** The call itself, for a model to make. */
export function proceed(made: Call): unknown {
  'use strict';
  const { callee, self, args, newTarget } = made;
  return newTarget === undefined ? apply(callee, self, args) : constructWith(callee, args, newTarget);
}

const INERT = Object.setPrototypeOf({ construct: () => NONE }, null) as ProxyHandler<Callable>;

function isConstructor(callee: unknown): callee is Callable {
  if (typeof callee !== 'function') return false;
  if (constructors.has(callee)) return true;
  try {
    constructWith(new SafeProxy(callee as Callable, INERT), []);
  } catch {
    return false;
  }
  constructors.set(callee, true);
  return true;
}

export function flatten(pairs: Pairs): Pairs {
  const flat = newList<unknown>();
  for (let index = 0; index < pairs.length; index += 2) {
    const part = pairs[index + 1] === SPREAD ? (pairs[index] as Pairs) : [pairs[index], pairs[index + 1]];
    for (let inner = 0; inner < part.length; inner += 1) flat[flat.length] = part[inner];
  }
  return flat;
}

export const list = (...values: unknown[]): unknown[] => values;

export function withLabel(values: unknown[], label: Label | undefined): Pairs {
  const pairs = newList<unknown>();
  for (let index = 0; index < values.length; index += 1) {
    pairs[2 * index] = values[index];
    pairs[2 * index + 1] = label;
  }
  return pairs;
}
