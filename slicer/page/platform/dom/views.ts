// The objects through which attributes are read and changed: `style`, `dataset`, and `classList` and its like.
import { wrapGetter } from '../../../../recorder-js/src/patching.ts';
import { isQuestion } from '../../builtins/unknown.ts';
import { join } from '../../graph/join.ts';
import type { Label } from '../../graph/log.ts';
import { noteEffect, type Origin } from '../../graph/slots.ts';
import { joinOf, proceed } from '../../language/calls.ts';
import { defineInterfaces, type Kind } from '../../language/kinds.ts';
import { labelled } from '../../language/register.ts';
import { hasOwn, isObject, newWeakMap } from '../../primordials.ts';
import { beginOperation } from '../operations.ts';
import { change, textOf } from './methods.ts';
import { collectMutations } from './mutations.ts';
import { attribute, classToken } from './parts.ts';
import { attributeBehind, changeRest, lookAt } from './properties.ts';
import { VIEWS } from './reflected.ts';
import { labelOfPart } from './searches.ts';

const sources = newWeakMap<object, { owner: Element; property: string }>();

const dashed = (key: string): string =>
  [...key].map((letter) => (letter >= 'A' && letter <= 'Z' ? `-${letter.toLowerCase()}` : letter)).join('');

/** `partOf` names the part of the element that a key or an argument stands for. */
function viewOf(partOf: (key: string, isArgument: boolean, property: string) => string): Kind {
  const labelOf = (view: object, key: string, isArgument: boolean, site: number): Label => {
    const source = sources.get(view);
    if (!source) return 0;
    lookAt(source.owner, site);
    return labelOfPart(source.owner, partOf(key, isArgument, source.property), site);
  };
  const prepare = (view: object, origin: Origin): void => {
    const owner = sources.get(view)?.owner;
    if (owner) lookAt(owner, origin.site);
    else collectMutations();
    if (owner && !owner.isConnected) changeRest(owner, origin);
  };
  return {
    get: (view: object, key, base, site) =>
      typeof key === 'symbol' || typeof Reflect.get(view, key) === 'function'
        ? base
        : join(base, labelOf(view, `${key}`, false, site)),
    set(view: object, _key, _value, origin) {
      prepare(view, origin);
      beginOperation(origin.data, origin.site);
      noteEffect();
      return true;
    },
    call(call, view: object) {
      const given = joinOf(call.pairs);
      const isRead = isQuestion(call.name) || (call.name === 'toggle' && call.args.length === 1);
      const label = join(given, isRead ? labelOf(view, textOf(call.args[0]), true, call.site) : 0);
      if (isQuestion(call.name)) return labelled(proceed(call), join(call.selfLabel, label));
      prepare(view, { data: label, site: call.site });
      return labelled(change(call, label), label);
    },
  };
}

const STYLE = viewOf(() => attribute('style'));
const DATASET = viewOf((key) => attribute(`data-${dashed(key)}`));
const TOKENS = viewOf((key, isArgument, property) =>
  property === 'classList' && isArgument && key ? classToken(key) : attributeBehind(property),
);

export function followViews(global: typeof globalThis): void {
  defineInterfaces('CSSStyleDeclaration', STYLE);
  defineInterfaces('DOMStringMap', DATASET);
  defineInterfaces('DOMTokenList', TOKENS);
  // The hooks would miss a view that the page takes as it loads, and keeps.
  for (const [holder, property] of VIEWS) {
    const prototype = (Reflect.get(global, holder) as { prototype: Element } | undefined)?.prototype;
    if (!prototype || !hasOwn(prototype, property)) continue;
    wrapGetter(prototype, property as 'classList', (get, owner) => {
      const view = get();
      if (isObject(view) && !sources.has(view)) sources.set(view, { owner, property });
      return view;
    });
  }
}
