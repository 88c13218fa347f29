// Local and session storage by key, and IndexedDB by store.
import { noteDeletion, receive, send } from '../builtins/copies.ts';
import { isQuestion, STATEFUL } from '../builtins/unknown.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { ABSENT, UNKNOWN } from '../graph/prints.ts';
import type { Origin } from '../graph/slots.ts';
import { type Call, joinOf, labelAt, proceed } from '../language/calls.ts';
import { defineInterfaces, type Kind } from '../language/kinds.ts';
import { labelled } from '../language/register.ts';
import { byWord, isObject, keys, newWeakMap } from '../primordials.ts';
import { setGoing } from './dispatch.ts';
import { operate } from './operations.ts';
import { changeShared, readShared, writeShared } from './shared.ts';

/** The latest `clear`. */
const CLEARED = 'the cleared storage';
const REMOVED = 'the removed items';

const item = (key: unknown): string => `the stored ${isObject(key) || typeof key === 'symbol' ? 'item' : String(key)}`;
const readItem = (key: unknown, site: number): Label => join(readShared(item(key), site), readShared(CLEARED, site));

function readKeys(storage: Storage, site: number): Label {
  let label = join(readShared(REMOVED, site), readShared(CLEARED, site));
  for (const key of keys(storage)) label = join(label, readShared(item(key), site));
  return label;
}

function writeItem(key: unknown, value: unknown, origin: Origin): void {
  writeShared(item(key), typeof value === 'symbol' ? null : value, origin);
  if (value === ABSENT) changeShared(REMOVED, origin);
}

/** The two areas share their slots, which at worst gives a dependence too many. */
const STORAGE: Kind = {
  get: (storage: Storage, key, base, site) =>
    key === 'length' ? readKeys(storage, site) : key in Storage.prototype ? base : readItem(key, site),
  set(_, key, value, origin) {
    writeItem(key, value, origin);
    return true;
  },
  keys: readKeys,
  call(call, storage: Storage) {
    const { args, name, site } = call;
    const origin = { data: joinOf(call.pairs), site };
    const result = proceed(call);
    if (name === 'getItem') return labelled(result, join(origin.data, readItem(args[0], site)));
    if (name === 'clear') writeShared(CLEARED, UNKNOWN, origin);
    else if (name.endsWith('Item')) writeItem(args[0], name === 'setItem' ? args[1] : ABSENT, origin);
    else return labelled(result, readKeys(storage, site));
    return labelled(result, 0);
  },
};

const WRITES = byWord([['put add delete clear update', true]]);
/** The label of what each request reads. */
const carriers = newWeakMap<object, Label>();

function storeOf(object: object): string {
  const source = (object as IDBCursor).source ?? object;
  return `the database store ${((source as IDBIndex).objectStore ?? source).name}`;
}

function useStore(call: Call, object: object): unknown {
  const { args, name, pairs, site } = call;
  const data = WRITES[name] ? join(send(args[0], labelAt(pairs, 0), site), labelAt(pairs, 1)) : joinOf(pairs);
  const result = operate(call, data);
  if (name === 'delete') noteDeletion(args[0], { data, site });
  if (WRITES[name]) changeShared(storeOf(object), { data, site });
  else if (isObject(result)) carriers.set(result, join(data, readShared(storeOf(object), site)));
  if (isObject(result)) setGoing(result, 'a database request');
  return labelled(result, data);
}

function labelOfResult(holder: object, key: PropertyKey, base: Label, site: number): Label {
  const request = (holder as IDBCursor).request ?? (holder as IDBRequest);
  const carrier = carriers.get(request) ?? base;
  if ((key === 'result' && request.readyState === 'done') || key === 'value')
    receive(Reflect.get(holder, key), carrier, site);
  return key === 'result' || key === 'value' ? carrier : base;
}

function openSource(call: Call): unknown {
  const result = operate(call, joinOf(call.pairs));
  if (isObject(result) && !isQuestion(call.name)) setGoing(result, 'a database request');
  return labelled(result, join(call.selfLabel, joinOf(call.pairs)));
}

export function modelStorage(): void {
  defineInterfaces('Storage', STORAGE);
  defineInterfaces('IDBObjectStore IDBIndex', { call: useStore });
  defineInterfaces('IDBCursor', { get: labelOfResult, call: useStore });
  defineInterfaces('IDBRequest', { ...STATEFUL, get: labelOfResult, call: openSource });
  defineInterfaces('IDBFactory IDBDatabase IDBTransaction', { call: openSource });
}
