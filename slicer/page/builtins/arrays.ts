// Arrays, by element. The methods also serve objects that are only like arrays.
import { decide } from '../graph/control.ts';
import { ADDRESS, isBlank, use } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT, UNKNOWN } from '../graph/prints.ts';
import { noteEffect, type Origin, RELATIVE, write } from '../graph/slots.ts';
import { type Call, defineMethods, joinOf, labelAt, type Model, proceed, run } from '../language/calls.ts';
import { itemsOf, labelOfItem } from '../language/iteration.ts';
import { defineKind, type Kind } from '../language/kinds.ts';
import { ALL, GONE, labelOfLength, MOST_MEMBERS, MOVED, noteMember, removeMember } from '../language/members.ts';
import { labelOfProperty } from '../language/properties.ts';
import { labelled, register } from '../language/register.ts';
import { copyOf, type Entry, findShadow, labelOfEntry, labelWithin, peek } from '../language/shadows.ts';
import { shadowOf, slotIn } from '../language/shadows.ts';
import { type Callable, is, isObject, newList, newMap } from '../primordials.ts';
import { changeState, labelOfArguments, pure } from './unknown.ts';

const KEPT = Symbol();

function lengthOf(list: unknown): number {
  const length = isObject(list) ? peek(list, 'length') : 0;
  return typeof length === 'number' ? length : 0;
}

const ARRAY: Kind = {
  get(list: unknown[], key, base, site) {
    const shadow = findShadow(list);
    if (shadow === undefined) return base;
    if (key === 'length') return labelOfLength(list, base, site);
    if (typeof key !== 'number') return undefined;
    if (!(key >= 0 && key < lengthOf(list))) return labelOfLength(list, base, site);
    // Removals and insertions have moved it here.
    labelOfEntry(shadow[MOVED], site);
    use(ADDRESS, shadow[GONE] as Label | undefined, site);
    return join(labelWithin(shadow[key], base, site), labelOfEntry(shadow[ALL], site));
  },
  set(list: unknown[], key, value, origin) {
    if (key === 'length') truncate(list, value, origin);
    else if (typeof key !== 'number') return false;
    else store(list, key, peek(list, key), value, origin);
    return true;
  },
};

function store(list: object, index: number, old: unknown, value: unknown, origin: Origin): void {
  if (index >= MOST_MEMBERS) return changeState(list, index, origin);
  const shadow = shadowOf(list);
  const slot = slotIn(shadow, index);
  write(slot, old, value, index, origin);
  noteMember(shadow, slot, origin.site);
}

function truncate(list: object, length: unknown, origin: Origin): void {
  noteEffect();
  const before = lengthOf(list);
  if (typeof length !== 'number' || before > MOST_MEMBERS) return changeState(list, 'length', origin);
  for (let index = length; index >= 0 && index < before; index += 1) {
    const shadow = shadowOf(list);
    const entry = shadow[index];
    shadow[index] = undefined;
    removeMember(shadow, entry, peek(list, index), origin);
  }
}

/** A model for a method whose receiver is an object, in a page that has labels. */
const onList =
  (model: (call: Call, list: object) => unknown): Model =>
  (call) =>
    isBlank || !isObject(call.self) ? pure(call) : model(call, call.self);

const push = onList((call, list) => {
  const { args, pairs, selfLabel, site } = call;
  const length = lengthOf(list);
  use(ADDRESS, selfLabel, site);
  for (let index = 0; index < args.length; index += 1)
    store(list, length + index, ABSENT, args[index], { data: labelAt(pairs, index), site });
  return labelled(proceed(call), labelOfLength(list, selfLabel, site));
});

const pop = onList((call, list) => {
  const last = lengthOf(list) - 1;
  const label = labelOfProperty(list, call.selfLabel, last, call.site);
  truncate(list, last, { data: 0, site: call.site });
  return labelled(proceed(call), label);
});

/** Finds out by comparing which members came, went and moved. */
const rearrange = onList((call, list) => {
  const { name, selfLabel, site } = call;
  const origin = { data: joinOf(call.pairs), site };
  const length = lengthOf(list);
  use(ADDRESS, selfLabel, site);
  noteEffect();
  if (length + call.args.length > MOST_MEMBERS) {
    changeState(list, name, origin);
    return labelled(proceed(call), labelOfLength(list, selfLabel, site));
  }
  const first = labelOfProperty(list, selfLabel, 0, site);
  const before = newList<unknown>();
  const entries = newList<Entry>();
  const shadow = shadowOf(list);
  const places = newMap<unknown, number>();
  for (let index = length - 1; index >= 0; index -= 1) {
    places.set((before[index] = peek(list, index)), index);
    entries[index] = shadow[index];
  }
  const result = proceed(call);
  let hasMoved = false;
  let inserted = 0;
  const after = lengthOf(list);
  for (let index = 0; index < length || index < after; index += 1) shadow[index] = undefined;
  for (let index = 0; index < after; index += 1) {
    const value = peek(list, index);
    let place = places.get(value) ?? length;
    while (place < length && !is(before[place], value)) place += 1;
    if (place < length) {
      hasMoved ||= place !== index;
      if (inserted && place !== index) shadow[GONE] = join(shadow[GONE] as Label | undefined, inserted);
      shadow[index] = entries[place];
      before[place] = KEPT;
      places.set(value, place + 1);
    } else {
      store(list, index, ABSENT, value, origin);
      inserted ||= labelOfEntry(shadow[index], site);
    }
  }
  for (let index = 0, removed = 0; index < length; index += 1) {
    if (before[index] === KEPT) continue;
    if (name === 'splice' && isObject(result))
      shadowOf(result)[removed++] = labelWithin(entries[index], selfLabel, site) || undefined;
    removeMember(shadow, entries[index], before[index], origin);
  }
  if (hasMoved && (name === 'sort' || name === 'reverse')) changeState(list, 'the order', origin, name === 'sort');
  else if (hasMoved) write(slotIn(shadow, MOVED), UNKNOWN, UNKNOWN, 'the order', origin, RELATIVE);
  return labelled(result, name === 'shift' ? first : result === list ? selfLabel : origin.data);
});

/** Gives each element of `copy` the label that the same value has in the receiver or among the arguments. */
function labelCopy(copy: unknown, sources: unknown[], bases: Label[], site: number): Label {
  const length = lengthOf(copy);
  let whole = 0;
  const labels = newMap<unknown, Entry>();
  for (let number = sources.length - 1; number >= 0; number -= 1) {
    const source = sources[number];
    const items = itemsOf(source, bases[number] as Label, site);
    const count = lengthOf(items.list);
    labels.set(source, items.label || undefined);
    if (!items.list || count > MOST_MEMBERS || length > MOST_MEMBERS) {
      if (number === 0 || items.list)
        whole = join(whole, items.list ? labelOfLength(items.list, items.label, site) : items.label);
      continue;
    }
    for (let index = 0; index < count; index += 1) {
      const label = labelOfItem(items, index);
      labels.set(peek(items.list, index), number === 0 ? copyOf(label) : label || undefined);
    }
  }
  if (!isObject(copy) || length > MOST_MEMBERS) return whole;
  const shadow = shadowOf(copy);
  for (let index = 0; index < length; index += 1) shadow[index] = labels.get(peek(copy, index));
  if (isObject(sources[0])) shadow[GONE] = findShadow(sources[0])?.[GONE];
  return whole;
}

const copy = onList((call, list) => {
  const result = proceed(call);
  const sources = newList<unknown>();
  const bases = newList<Label>();
  let isLabelled = false;
  for (let index = 0; index <= call.args.length; index += 1) {
    const source = (sources[index] = index === 0 ? list : call.args[index - 1]);
    bases[index] = index === 0 ? call.selfLabel : labelAt(call.pairs, index - 1);
    isLabelled ||= bases[index] !== 0 || (isObject(source) && findShadow(source) !== undefined);
  }
  const whole = isLabelled ? labelCopy(result, sources, bases, call.site) : 0;
  return labelled(result, join(join(whole, call.selfLabel), call.name === 'concat' ? 0 : joinOf(call.pairs)));
});

function from(call: Call): unknown {
  if (isBlank || call.args.length !== 1) return pure(call);
  const result = proceed(call);
  const base = labelAt(call.pairs, 0);
  return labelled(result, join(base, labelCopy(result, call.args, [base], call.site)));
}

/** Each callback gets the label of its element, and the method's result those of the callbacks that decided it. */
const visit = onList((call, list) => {
  const { args, name, selfLabel, site } = call;
  const callback = args[0] as Callable;
  if (typeof callback !== 'function') return pure(call);
  const folds = name === 'reduce' || name === 'reduceRight';
  const size = labelOfLength(list, selfLabel, site);
  const results = newList<Label>();
  let latest = folds ? labelAt(call.pairs, 1) : 0;
  let all = 0;
  let element = 0;
  let calls = 0;
  // What a callback does depends on its own element; only that it is the first or the last depends on the others.
  if (lengthOf(list) === 0) decide(size, site);
  else use(ADDRESS, size, site);
  args[0] = function (this: unknown, a: unknown, b: unknown, c: unknown, d: unknown): unknown {
    // Bundles are sloppy, and `this` must reach the callback as it is.
    'use strict';
    const index = (folds ? c : b) as number;
    element = labelOfProperty(list, selfLabel, index, site);
    if (folds && calls++ === 0 && args.length < 2) latest = size;
    const pairs = folds ? [a, latest, b, element, c, 0, d, selfLabel] : [a, element, b, 0, c, selfLabel];
    const result = run(
      site,
      callback,
      labelAt(call.pairs, 0),
      this,
      folds ? 0 : labelAt(call.pairs, 1),
      pairs,
      undefined,
    );
    latest = register.label;
    if (name === 'map' && index < MOST_MEMBERS) results[index] = join(latest, element);
    else if (name !== 'forEach') all = join(all, latest);
    if (name === 'filter' && result && results.length < MOST_MEMBERS) results[results.length] = latest;
    return result;
  };
  const result = proceed(call);
  if (name === 'forEach' || folds) return labelled(result, folds ? join(latest, size) : 0);
  if (name === 'map' && isObject(result)) {
    for (let index = 0; index < results.length; index += 1)
      if (results[index]) shadowOf(result)[index] = results[index];
    if (findShadow(list)?.[GONE]) shadowOf(result)[GONE] = findShadow(list)?.[GONE];
    return labelled(result, join(selfLabel, all));
  }
  if (name === 'filter' && isObject(result)) {
    const whole = labelCopy(result, [list], [selfLabel], site);
    // An element is there because of what let it through.
    for (let index = 0; index < results.length; index += 1)
      if (results[index]) shadowOf(result)[index] = join(labelOfEntry(shadowOf(result)[index], site), results[index]);
    if (lengthOf(result) < lengthOf(list)) shadowOf(result)[GONE] = join(shadowOf(result)[GONE] as Label, all);
    return labelled(result, join(whole, selfLabel));
  }
  const hasFound =
    name === 'every' ? !result : name !== 'flatMap' && result !== undefined && result !== false && result !== -1;
  return labelled(result, hasFound ? join(element, latest) : join(size, all));
});

/** What is found depends on its own element, and what is not on all. */
const search = onList((call, list) => {
  const { args, name, selfLabel, site } = call;
  const result = proceed(call);
  const length = findShadow(list) ? lengthOf(list) : 0;
  let found = name === 'at' ? args[0] : name === 'includes' ? undefined : result;
  for (let index = 0; result === true && found === undefined && index < length && index < MOST_MEMBERS; index += 1)
    if (is(peek(list, index), args[0])) found = index;
  const index = typeof found !== 'number' ? -1 : found < 0 && name === 'at' ? found + length : found;
  const label = index >= 0 ? labelOfProperty(list, selfLabel, index, site) : labelOfLength(list, selfLabel, site);
  return labelled(result, join(label, joinOf(call.pairs)));
});

const survey = onList((call, list) => {
  const label = join(labelOfLength(list, call.selfLabel, call.site), labelOfArguments(call));
  return labelled(proceed(call), label);
});

export function modelArrays({ Array: { prototype }, Array: constructor }: typeof globalThis): void {
  defineKind(prototype, ARRAY);
  defineMethods(prototype, 'push', push);
  defineMethods(prototype, 'pop', pop);
  defineMethods(prototype, 'shift unshift splice sort reverse fill copyWithin', rearrange);
  defineMethods(prototype, 'slice concat toSorted toReversed toSpliced with', copy);
  defineMethods(prototype, 'forEach map flatMap filter some every reduce reduceRight', visit);
  defineMethods(prototype, 'find findIndex findLast findLastIndex', visit);
  defineMethods(prototype, 'indexOf lastIndexOf includes at', search);
  defineMethods(prototype, 'join toString flat keys values entries', survey);
  defineMethods(constructor, 'from', from);
}
