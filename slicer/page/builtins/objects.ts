// The functions of `Object`, `Reflect` and `Proxy` that read or change their arguments.
import { isBlank } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import { ABSENT, UNKNOWN } from '../graph/prints.ts';
import {
  type Call,
  defineMethods,
  defineModel,
  labelAt,
  type Model,
  offerToSetter,
  proceed,
} from '../language/calls.ts';
import { labelOfSpecialKeys } from '../language/kinds.ts';
import { keysOf } from '../language/literals.ts';
import { labelOfProperty, put } from '../language/properties.ts';
import { labelled, register } from '../language/register.ts';
import { asKey, copyOf, noteProxy, peek, shadowOf } from '../language/shadows.ts';
import { isObject } from '../primordials.ts';
import { pure, shallow } from './unknown.ts';

const onObject =
  (model: (call: Call, object: object) => unknown): Model =>
  (call) =>
    isBlank || !isObject(call.args[0]) ? shallow(call) : model(call, call.args[0]);

/** A getter or a trap that runs leaves its own label. */
const readProperty = onObject((call, object) => {
  const label = labelOfProperty(object, labelAt(call.pairs, 0), asKey(call.args[1]), call.site);
  register.label = join(label, labelAt(call.pairs, 1));
  return proceed(call);
});

function hasOwnProperty(call: Call): unknown {
  const label = isBlank ? 0 : labelOfProperty(call.self, call.selfLabel, asKey(call.args[0]), call.site);
  return labelled(proceed(call), join(label, labelAt(call.pairs, 0)));
}

const writeProperty = onObject((call, object) => {
  const { args, name, pairs, site } = call;
  const base = labelAt(pairs, 0);
  let value = name === 'set' ? args[2] : ABSENT;
  let data = labelAt(pairs, 2);
  if (name === 'defineProperty' && isObject(args[2])) {
    value = peek(args[2], 'value');
    if (value === ABSENT) value = UNKNOWN;
    data = labelOfProperty(args[2], data, 'value', site);
  }
  put(object, base, asKey(args[1]), value, { data: join(data, labelAt(pairs, 1)), site });
  if (name === 'set') offerToSetter(object, base, value, data);
  return labelled(proceed(call), base);
});

/** Into an empty object it copies, as a spread does. Anything else it writes. */
const assign = onObject((call, target) => {
  const { args, pairs, site } = call;
  const isCopy = labelAt(pairs, 0) === 0 && keysOf(target).length === 0 && args.length > 2;
  for (let number = 1; number < args.length; number += 1) {
    const source = args[number];
    const keys = isObject(source) ? keysOf(source) : [];
    for (let index = 0; index < keys.length; index += 1) {
      const key = keys[index] as string;
      const data = labelOfProperty(source, labelAt(pairs, number), key, site);
      if (isCopy && number === 1) shadowOf(target)[key] = copyOf(data);
      else put(target, labelAt(pairs, 0), key, peek(source as object, key), { data, site });
    }
  }
  return labelled(proceed(call), labelAt(pairs, 0));
});

/** Each key, value or entry has the label of its own property. */
const listProperties = onObject((call, object) => {
  const keys = keysOf(object);
  const list = pure(call, labelOfSpecialKeys(object, call.site)) as unknown[];
  const whole = register.label;
  if (whole !== 0 && keys.length === list.length)
    for (let index = 0; index < keys.length; index += 1)
      shadowOf(list)[index] = copyOf(labelOfProperty(object, labelAt(call.pairs, 0), keys[index] as string, call.site));
  return labelled(list, whole);
});

function makeProxy(call: Call): unknown {
  const made = shallow(call) as { proxy: object };
  noteProxy(call.newTarget ? made : made.proxy, call.args[0] as object);
  return made;
}

export function modelObjects(global: typeof globalThis): void {
  defineMethods(global.Reflect, 'get has getOwnPropertyDescriptor', readProperty);
  defineMethods(global.Object, 'hasOwn getOwnPropertyDescriptor', readProperty);
  defineMethods(global.Object.prototype, 'hasOwnProperty propertyIsEnumerable', hasOwnProperty);
  defineMethods(global.Reflect, 'set defineProperty deleteProperty', writeProperty);
  defineMethods(global.Object, 'defineProperty', writeProperty);
  defineMethods(global.Object, 'assign', assign);
  defineMethods(global.Object, 'keys values entries', listProperties);
  defineModel(global.Proxy, makeProxy);
  defineModel(global.Proxy.revocable, makeProxy);
}
