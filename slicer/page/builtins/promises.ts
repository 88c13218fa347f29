// A promise's state is a slot, which its `resolve` and `reject` write.
import { isBlank } from '../graph/events.ts';
import { type Call, defineMethods, defineModel, labelAt, proceed } from '../language/calls.ts';
import { labelled } from '../language/register.ts';
import { peek, shareShadow } from '../language/shadows.ts';
import { apply, type Callable } from '../primordials.ts';
import { changeState, pure, shallow } from './unknown.ts';

function followSettlers(promise: object, resolve: unknown, reject: unknown): void {
  const settle = (call: Call): unknown => {
    if (!isBlank) changeState(promise, 'a promise', { data: labelAt(call.pairs, 0), site: call.site });
    return labelled(proceed(call), 0);
  };
  defineModel(resolve, settle);
  defineModel(reject, settle);
}

function makePromise(call: Call): unknown {
  const executor = call.args[0];
  if (typeof executor !== 'function') return proceed(call);
  // The executor runs before there is a promise.
  const state = {};
  call.args[0] = (resolve: unknown, reject: unknown): unknown => {
    // Bundles are sloppy, and the page must not get hold of a hook as a function's `caller`.
    'use strict';
    followSettlers(state, resolve, reject);
    return apply(executor as Callable, undefined, [resolve, reject]);
  };
  const promise = pure(call) as object;
  shareShadow(promise, state);
  return promise;
}

function makeWithResolvers(call: Call): unknown {
  const made = shallow(call) as object;
  followSettlers(peek(made, 'promise') as object, peek(made, 'resolve'), peek(made, 'reject'));
  return made;
}

export function modelPromises(global: typeof globalThis): void {
  defineModel(global.Promise, makePromise);
  defineMethods(global.Promise, 'withResolvers', makeWithResolvers);
}
