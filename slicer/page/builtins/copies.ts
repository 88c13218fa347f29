// Data that leaves as text or as a clone, and comes back: through JSON, storage, a worker or the server.
// A value that comes back depends on the event that first sent the same value, whatever the way in between.
import { isBlank } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { mixed, printOf, UNKNOWN } from '../graph/prints.ts';
import { imported, type Origin, publish } from '../graph/slots.ts';
import { type Call, defineMethods, labelAt, proceed } from '../language/calls.ts';
import { keysOf } from '../language/literals.ts';
import { labelOfContents } from '../language/members.ts';
import { labelled } from '../language/register.ts';
import { findShadow, labelWithin, peek, shadowOf } from '../language/shadows.ts';
import { isObject } from '../primordials.ts';

/** Of one piece of data, this many values are followed one by one. */
const MOST_VALUES = 400;
const DEEPEST = 12;
/** A shorter text says too little by itself, so its key counts too. */
const SHORTEST_TELLING_TEXT = 3;

let budget = 0;

const slotOf = (key: string, value: unknown): number =>
  mixed(typeof value === 'string' && value.length >= SHORTEST_TELLING_TEXT ? 0 : printOf(key), printOf(value));

/** Returns the label of all that is in it. */
export function send(data: unknown, label: Label, site: number): Label {
  budget = MOST_VALUES;
  return isBlank ? 0 : sendPart('', data, label, site, 0);
}

function sendPart(key: string, value: unknown, label: Label, site: number, depth: number): Label {
  if (value === UNKNOWN || typeof value === 'function' || typeof value === 'symbol') return label;
  if (!isObject(value)) {
    publish(slotOf(key, value), key || 'sent data', true, { data: label, site });
    return label;
  }
  let whole = join(label, labelOfContents(value, site));
  const shadow = findShadow(value);
  const keys = depth < DEEPEST ? keysOf(value) : [];
  for (let index = 0; index < keys.length && budget-- > 0; index += 1) {
    const inner = keys[index] as string;
    whole = join(
      whole,
      sendPart(inner, peek(value, inner), labelWithin(shadow?.[inner], label, site), site, depth + 1),
    );
  }
  return whole;
}

/** `carrier` is the label of the text or the message that brought it. */
export function receive(data: unknown, carrier: Label, site: number): void {
  budget = MOST_VALUES;
  if (!isBlank && isObject(data) && findShadow(data) === undefined) receivePart(data, carrier, site, 0);
}

/** Returns the label of the texts directly in it, which tell one record from another. */
function receivePart(object: object, carrier: Label, site: number, depth: number): Label {
  let identity = 0;
  const keys = depth < DEEPEST ? keysOf(object) : [];
  for (let index = 0; index < keys.length && budget-- > 0; index += 1) {
    const key = keys[index] as string;
    const value = peek(object, key);
    if (value === UNKNOWN) continue;
    const label = isObject(value)
      ? receivePart(value, carrier, site, depth + 1)
      : imported(slotOf(key, value), key, carrier, site);
    if (label) shadowOf(object)[key] = label;
    if (typeof value === 'string') identity = join(identity, label);
  }
  return identity;
}

const isKey = (key: unknown): key is string | number => typeof key === 'string' || typeof key === 'number';
const slotOfDeleted = (key: string | number): number => mixed(printOf(`${key}`), 17);

/** A record that is deleted outside the page is simply not sent again, so nothing that comes back would show it. */
export function noteDeletion(key: unknown, origin: Origin): void {
  if (isKey(key)) publish(slotOfDeleted(key), 'a deleted record', UNKNOWN, origin);
}

/** For a key that is looked up in vain. */
export const labelOfDeletion = (key: unknown, site: number): Label =>
  isKey(key) ? imported(slotOfDeleted(key), 'a deleted record', 0, site) : 0;

/** A print of what is in it, which is the same for a clone. */
export function printOfData(data: unknown): number {
  budget = MOST_VALUES;
  return printOfPart(data, 0);
}

function printOfPart(value: unknown, depth: number): number {
  if (!isObject(value)) return printOf(value);
  let print = 1;
  const keys = depth < DEEPEST ? keysOf(value) : [];
  for (let index = 0; index < keys.length && budget-- > 0; index += 1)
    print = mixed(print, printOfPart(peek(value, keys[index] as string), depth + 1));
  return print;
}

function stringify(call: Call): unknown {
  const label = send(call.args[0], labelAt(call.pairs, 0), call.site);
  return labelled(proceed(call), label);
}

function parse(call: Call): unknown {
  const carrier =
    call.name === 'parse' ? labelAt(call.pairs, 0) : send(call.args[0], labelAt(call.pairs, 0), call.site);
  const data = proceed(call);
  receive(data, carrier, call.site);
  return labelled(data, carrier);
}

export function modelCopies(global: typeof globalThis): void {
  defineMethods(global.JSON, 'stringify', stringify);
  defineMethods(global.JSON, 'parse', parse);
  defineMethods(global, 'structuredClone', parse);
}
