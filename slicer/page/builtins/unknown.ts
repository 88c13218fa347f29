// What is assumed of a built-in that has no model: its result depends on all that it is given, and a method that is
// not named like a question changes its object.
import { decide } from '../graph/control.ts';
import { ADDRESS, use } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import type { Label } from '../graph/log.ts';
import { UNKNOWN } from '../graph/prints.ts';
import { noteEffect, type Origin, RELATIVE, write } from '../graph/slots.ts';
import { type Call, defineMethods, defineOtherModels, joinOf, proceed } from '../language/calls.ts';
import { defineInterfaces, defineKind, defineOtherInterfaces, type Kind, kindOf } from '../language/kinds.ts';
import { ALL, labelOfContents } from '../language/members.ts';
import { labelled } from '../language/register.ts';
import { findShadow, labelOfEntry, shadowOf, shareShadow, slotIn, unwrapped } from '../language/shadows.ts';
import { byWord, detached, getOwnPropertyDescriptor, getPrototypeOf, isObject, newMap } from '../primordials.ts';
import { startsWith, toStringTag, wordsOf } from '../primordials.ts';

const QUESTIONS = wordsOf(
  'get has is to can check compare contains matches closest query item named entries keys values forEach valueOf ' +
    'measure includes indexOf lastIndexOf slice subarray join map filter find some every reduce now format resolved ' +
    'element clone create deref composedPath',
);
const questions = newMap<string, boolean>();

export function isQuestion(name: string): boolean {
  let answer = questions.get(name);
  if (answer !== undefined) return answer;
  answer = name === 'at';
  for (let index = 0; index < QUESTIONS.length; index += 1) {
    const word = QUESTIONS[index] as string;
    // `toggle` does not ask for a conversion.
    answer ||= startsWith(name, word) && !((name[word.length] ?? '') >= 'a');
  }
  questions.set(name, answer);
  return answer;
}

/** The arguments, and what is directly in them. */
export function labelOfArguments({ args, pairs, site }: Call): Label {
  let label = joinOf(pairs);
  for (let index = 0; index < args.length; index += 1) {
    const value = args[index];
    if (typeof value === 'object' && value !== null) label = join(label, labelOfContents(linked(value), site));
  }
  return label;
}

export function pure(call: Call, state: Label = 0): unknown {
  const label = join(join(call.selfLabel, state), labelOfArguments(call));
  // No label reaches the parameters of a callback, so all that it does depends on them.
  for (let index = 0; index < call.args.length; index += 1)
    if (typeof call.args[index] === 'function') decide(label, call.site);
  return labelled(proceed(call), label);
}

/** For one that looks only at what its arguments are, and not into them. */
export const shallow = (call: Call): unknown => labelled(proceed(call), join(call.selfLabel, joinOf(call.pairs)));

export const stateOf = (object: object, site: number): Label => labelOfEntry(findShadow(object)?.[ALL], site);

/** Unless it `replaces` the state, the change builds on those before it. */
export function changeState(object: object, name: unknown, origin: Origin, replaces = false): void {
  write(slotIn(shadowOf(object), ALL), UNKNOWN, UNKNOWN, name, origin, replaces ? 0 : RELATIVE);
}

export function callOnState(call: Call, object: object): unknown {
  if (isQuestion(call.name)) return pure(call, stateOf(object, call.site));
  use(ADDRESS, call.selfLabel, call.site);
  const data = labelOfArguments(call);
  changeState(object, call.name, { data, site: call.site }, startsWith(call.name, 'clear'));
  const result = proceed(call);
  return labelled(result, result === undefined ? 0 : join(call.selfLabel, stateOf(object, call.site)));
}

/** One slot stands for all that such an object hides. */
export const STATEFUL = {
  get(object: object, key: PropertyKey, base: Label, site: number): Label | undefined {
    const shadow = findShadow(object);
    return shadow?.[key] === undefined ? join(base, labelOfEntry(shadow?.[ALL], site)) : undefined;
  },
  set(object: object, key: PropertyKey, _: unknown, origin: Origin): boolean {
    changeState(object, key, origin);
    return typeof key === 'number';
  },
  call: callOnState,
} satisfies Kind;

const { isView } = ArrayBuffer;
const [bufferOfArray, bufferOfDataView] = [getPrototypeOf(Uint8Array.prototype) as object, DataView.prototype].map(
  (prototype) => detached(getOwnPropertyDescriptor(prototype, 'buffer')?.get as (this: object) => object),
) as [(view: object) => object, (view: object) => object];
const tagOfArray = detached(
  getOwnPropertyDescriptor(getPrototypeOf(Uint8Array.prototype) as object, toStringTag)?.get as (
    this: object,
  ) => unknown,
);

/** Views of one buffer share its slot. */
function linked(view: object): object {
  if (isView(view) && findShadow(view) === undefined)
    shareShadow(view, tagOfArray(view) ? bufferOfArray(view) : bufferOfDataView(view));
  return view;
}

const VIEW: Kind = {
  get: (view: object, key, base, site) => (key === 'length' ? base : STATEFUL.get(linked(view), key, base, site)),
  set: (view: object, key, value, origin) => STATEFUL.set(linked(view), key, value, origin),
  call: (call, view: object) => callOnState(call, linked(view)),
};

/** These write into the view that they are given. */
const FILLERS = byWord([
  ['encodeInto getRandomValues readPixels getBufferSubData copyTo copyFromChannel', true],
  ['getByteFrequencyData getFloatFrequencyData getByteTimeDomainData getFloatTimeDomainData', true],
]);

function fillViews({ args, name, pairs, site }: Call, source: object): void {
  const origin = { data: join(joinOf(pairs), stateOf(source, site)), site };
  for (let index = 0; index < args.length; index += 1)
    if (isView(args[index])) changeState(linked(args[index] as object), name, origin);
}

export function modelUnknown(global: typeof globalThis): void {
  defineOtherModels((call) => {
    const object = isObject(call.self) ? unwrapped(call.self) : undefined;
    if (object && FILLERS[call.name]) fillViews(call, object);
    const method = object && kindOf(object).call;
    if (method) return method(call, object as never);
    if (call.self === undefined || object !== undefined) noteEffect();
    return pure(call);
  });
  defineOtherInterfaces(STATEFUL);
  defineInterfaces('ArrayBuffer SharedArrayBuffer', { ...STATEFUL });
  defineInterfaces('DataView', VIEW);
  defineInterfaces('Promise Symbol BigInt GeneratorFunction AsyncFunction AsyncGeneratorFunction Event', {});
  defineKind(Object.getPrototypeOf(global.Uint8Array.prototype) as object, VIEW);
  defineKind(global.Date.prototype, STATEFUL);
  defineMethods(global.Array, 'isArray', shallow);
  defineMethods(global.Object, 'is getPrototypeOf isFrozen isExtensible freeze seal preventExtensions create', shallow);
  defineMethods(global.Object.prototype, 'toString isPrototypeOf', shallow);
  defineMethods(global, 'Boolean Object', shallow);
  defineMethods(global.Math, Object.getOwnPropertyNames(Math).join(' '), shallow);
  defineMethods(global.console, 'log info debug warn error', shallow);
}
