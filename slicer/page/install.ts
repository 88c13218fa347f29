// The hooks that rewritten code calls, and the models of the language's own built-ins. It needs no browser.
import { modelArrays } from './builtins/arrays.ts';
import { evaluated, imported, modelCode } from './builtins/code.ts';
import { modelCollections } from './builtins/collections.ts';
import { modelCopies } from './builtins/copies.ts';
import { modelFunctions } from './builtins/functions.ts';
import { modelObjects } from './builtins/objects.ts';
import { modelPatterns } from './builtins/patterns.ts';
import { modelPromises } from './builtins/promises.ts';
import { modelUnknown } from './builtins/unknown.ts';
import { askThrough, type Question } from './driver.ts';
import { beginEvent } from './graph/events.ts';
import { sceneOf, thrown } from './graph/faults.ts';
import { join, joinAll } from './graph/join.ts';
import { argument, call, callWith, construct, enter, flatten, invoke, list, withLabel } from './language/calls.ts';
import * as flow from './language/flow.ts';
import * as iteration from './language/iteration.ts';
import { array, object } from './language/literals.ts';
import * as properties from './language/properties.ts';
import { labelled, register } from './language/register.ts';
import { asKey, shareShadow } from './language/shadows.ts';
import * as variables from './language/variables.ts';

export const hooks = {
  ...flow,
  ...iteration,
  ...properties,
  ...variables,
  first: (value: unknown) => value,
  pass: labelled,
  key: asKey,
  caught: sceneOf,
  argument,
  array,
  call,
  callWith,
  construct,
  enter,
  evaluated,
  flatten,
  imported,
  invoke,
  join,
  joinAll,
  list,
  object,
  thrown,
  withLabel,
};

export type Hooks = typeof hooks;

/** Each hook is a global, since a method takes more code to call. A frame may have some of its `own`. */
export function installIn(global: typeof globalThis, own: Partial<Hooks> = {}): void {
  shareShadow(global, globalThis);
  Object.defineProperties(global, { _jt: { value: register }, _jtt: { value: Object.create(null) } });
  for (const [name, value] of Object.entries({ ...hooks, ...own }))
    Object.defineProperty(global, `_jt$${name}`, { value });
  if (global !== globalThis)
    Object.defineProperty(global, '_jt$label', {
      ...Object.getOwnPropertyDescriptor(register, 'label'),
      enumerable: false,
    });
  for (const model of [
    modelUnknown,
    modelArrays,
    modelCollections,
    modelObjects,
    modelFunctions,
    modelPromises,
    modelPatterns,
    modelCode,
    modelCopies,
  ])
    model(global);
}

/** For a bare realm, in which everything is followed from the start. */
export function installHooks(ask: (question: Question) => unknown): void {
  askThrough(ask);
  installIn(globalThis);
  beginEvent('start', 0, 0);
}
