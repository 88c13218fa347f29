// A global or sticky regular expression goes on where its latest match ended.
import { isBlank } from '../graph/events.ts';
import { type Call, defineMethods } from '../language/calls.ts';
import { register } from '../language/register.ts';
import { peek } from '../language/shadows.ts';
import { isObject } from '../primordials.ts';
import { changeState, pure, shallow, stateOf } from './unknown.ts';

/** Most are used up within an event, and one that is back at the start depends on nothing. */
function match(call: Call): unknown {
  const { self: pattern, site } = call;
  if (isBlank || !isObject(pattern)) return shallow(call);
  const result = pure(call, peek(pattern, 'lastIndex') === 0 ? 0 : stateOf(pattern, site));
  if (peek(pattern, 'lastIndex') !== 0) changeState(pattern, 'lastIndex', { data: register.label, site }, true);
  return result;
}

export function modelPatterns(global: typeof globalThis): void {
  defineMethods(global.RegExp.prototype, 'exec test', match);
}
