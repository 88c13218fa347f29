// `Map`, `Set` and their weak kin, by key.
import { ADDRESS, isBlank, use } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT } from '../graph/prints.ts';
import { IN_SET, NAMED_BY_APP, noteEffect, type Origin, write } from '../graph/slots.ts';
import { type Call, defineMethods, defineModel, labelAt, type Model, proceed, run } from '../language/calls.ts';
import { itemsOf, labelOfItem } from '../language/iteration.ts';
import { defineKind } from '../language/kinds.ts';
import { ALL, GONE, labelOfMembers, MOST_MEMBERS, noteMember, removeMember } from '../language/members.ts';
import { labelled } from '../language/register.ts';
import { copyOf, type Entry, findShadow, labelOfEntry, labelWithin, peek } from '../language/shadows.ts';
import { shadowOf, slotFrom } from '../language/shadows.ts';
import { apply, type Callable, getOwnPropertyDescriptor, isObject, newMap, newWeakMap } from '../primordials.ts';
import { labelOfDeletion } from './copies.ts';
import { pure, stateOf } from './unknown.ts';

/** The built-in methods of one of the four classes. */
interface Methods {
  has: Callable;
  get: Callable | undefined;
  forEach: Callable | undefined;
  size: Callable | undefined;
}

interface Ledger {
  methods: Methods;
  entries: Map<unknown, Entry>;
}

const ledgers = newWeakMap<object, Ledger>();

function ledgerOf(collection: object, methods: Methods): Ledger {
  let ledger = ledgers.get(collection);
  if (ledger === undefined) {
    ledger = { methods, entries: (methods.forEach ? newMap() : newWeakMap()) as Map<unknown, Entry> };
    ledgers.set(collection, ledger);
  }
  return ledger;
}

/** Throws where `collection` is not of the class. */
const valueAt = ({ has, get }: Methods, collection: object, key: unknown): unknown =>
  !apply(has, collection, [key]) ? ABSENT : get ? apply(get, collection, [key]) : true;

function labelOfAll(collection: object, base: Label, site: number): Label {
  const ledger = ledgers.get(collection);
  if (!ledger?.methods.forEach) return join(base, stateOf(collection, site));
  const present = (): Label => {
    let label = 0;
    ledger.entries.forEach((entry) => (label = join(label, labelOfEntry(entry, site))));
    return label;
  };
  return join(base, labelOfMembers(shadowOf(collection), site, present));
}

function labelOfKey(collection: object, key: unknown, base: Label, site: number): Label {
  return join(labelWithin(ledgers.get(collection)?.entries.get(key), base, site), stateOf(collection, site));
}

/** What iterating over a collection gives, as an array with labels. Nothing, where its members have none. */
export function entriesOf(collection: object, site: number): unknown[] | undefined {
  const ledger = ledgers.get(collection);
  const { forEach, get, size } = ledger?.methods ?? { forEach: undefined, get: undefined, size: undefined };
  if (!forEach || !size) return undefined;
  const list: unknown[] = [];
  const shadow = shadowOf(list);
  const isLarge = (apply(size, collection, []) as number) > MOST_MEMBERS;
  shadow[ALL] = (isLarge ? labelOfAll(collection, 0, site) : stateOf(collection, site)) || undefined;
  shadow[GONE] = findShadow(collection)?.[GONE];
  const add = (value: unknown, key: unknown): void => {
    shadow[list.length] = labelOfEntry(ledger?.entries.get(key), site) || undefined;
    list[list.length] = get ? [key, value] : value;
  };
  if (!isLarge) apply(forEach, collection, [add]);
  return list;
}

function change(
  collection: object,
  methods: Methods,
  key: unknown,
  old: unknown,
  value: unknown,
  origin: Origin,
): void {
  noteEffect();
  if (old === value && ledgers.get(collection)?.entries.get(key) === undefined) return;
  const { entries } = ledgerOf(collection, methods);
  const entry = entries.get(key);
  if (value === ABSENT && methods.forEach) {
    const slot = removeMember(shadowOf(collection), entry, old, origin);
    // The slot would keep its key alive.
    return void (isObject(key) ? entries.delete(key) : entries.set(key, slot));
  }
  const slot = typeof entry === 'object' ? entry : slotFrom(entry);
  if (typeof key === 'string') write(slot, old, value, key, origin, methods.get ? NAMED_BY_APP : IN_SET);
  else write(slot, old, value, 'an entry', origin);
  entries.set(key, slot);
  if (methods.forEach) noteMember(shadowOf(collection), slot, origin.site);
}

function modelsFor(methods: Methods): Record<'lookUp' | 'alter' | 'clear' | 'visit' | 'survey' | 'make', Model> {
  const onCollection =
    (model: (call: Call, collection: object, old: unknown) => unknown): Model =>
    (call) => {
      let old: unknown;
      try {
        if (!isBlank) old = valueAt(methods, call.self as object, call.args[0]);
      } catch {
        return proceed(call);
      }
      return isBlank ? labelled(proceed(call), 0) : model(call, call.self as object, old);
    };
  return {
    lookUp: onCollection((call, collection, old) => {
      const gone = old === ABSENT && isObject(call.args[0]) ? (findShadow(collection)?.[GONE] as Label) : 0;
      const label = join(labelOfKey(collection, call.args[0], call.selfLabel, call.site), gone);
      const key = labelAt(call.pairs, 0);
      const deleted = old === ABSENT && key && call.name === 'get' ? labelOfDeletion(call.args[0], call.site) : 0;
      return labelled(proceed(call), join(join(label, key), deleted));
    }),
    alter: onCollection((call, collection, old) => {
      const { args, name, pairs, selfLabel, site } = call;
      const result = proceed(call);
      const before = name === 'delete' ? labelOfKey(collection, args[0], selfLabel, site) : selfLabel;
      const value = name === 'delete' ? ABSENT : name === 'add' || args[1];
      use(ADDRESS, selfLabel, site);
      change(collection, methods, args[0], old, value, { data: join(labelAt(pairs, 0), labelAt(pairs, 1)), site });
      return labelled(result, before);
    }),
    clear: onCollection((call, collection) => {
      const origin = { data: 0, site: call.site };
      const remove = (value: unknown, key: unknown): void =>
        change(collection, methods, key, methods.get ? value : true, ABSENT, origin);
      apply(methods.forEach as Callable, collection, [remove]);
      return labelled(proceed(call), 0);
    }),
    visit: onCollection((call, collection) => {
      const { args, pairs, selfLabel, site } = call;
      const callback = args[0];
      if (typeof callback !== 'function') return proceed(call);
      use(ADDRESS, labelOfAll(collection, selfLabel, site), site);
      args[0] = function (this: unknown, value: unknown, key: unknown): unknown {
        // Bundles are sloppy, and `this` must reach the callback as it is.
        'use strict';
        const label = labelOfKey(collection, key, selfLabel, site);
        const given = [value, label, key, label, collection, selfLabel];
        return run(site, callback as Callable, labelAt(pairs, 0), this, labelAt(pairs, 1), given, undefined);
      };
      return labelled(proceed(call), 0);
    }),
    survey: onCollection((call, collection) => pure(call, labelOfAll(collection, 0, call.site))),
    make(call) {
      const source = call.args[0];
      const made = proceed(call) as object;
      if (isBlank || !isObject(source)) return labelled(made, 0);
      const items = itemsOf(source, labelAt(call.pairs, 0), call.site);
      const { entries } = ledgerOf(made, methods);
      for (let index = 0; items.list && index < items.list.length; index += 1) {
        const item = peek(items.list, index);
        const key = methods.get && isObject(item) ? peek(item, 0) : item;
        if (methods.forEach || isObject(key)) entries.set(key, copyOf(labelOfItem(items, index)));
      }
      if (items.list) shadowOf(made)[GONE] = findShadow(items.list)?.[GONE];
      return labelled(made, join(items.label, items.list && stateOf(items.list, call.site)));
    },
  };
}

export function modelCollections(global: typeof globalThis): void {
  for (const Class of [global.Map, global.Set, global.WeakMap, global.WeakSet]) {
    const prototype = Class.prototype as unknown as Record<string, Callable | undefined>;
    const size = getOwnPropertyDescriptor(prototype, 'size')?.get as Callable | undefined;
    const models = modelsFor({
      has: prototype['has'] as Callable,
      get: prototype['get'],
      forEach: prototype['forEach'],
      size,
    });
    defineKind(prototype, {
      get: (collection: object, key, base, site) => (key === 'size' ? labelOfAll(collection, base, site) : undefined),
      call: models.survey,
    });
    defineMethods(prototype, 'get has', models.lookUp);
    defineMethods(prototype, 'set add delete', models.alter);
    defineMethods(prototype, 'clear', models.clear);
    defineMethods(prototype, 'forEach', models.visit);
    defineModel(Class, models.make);
  }
}
