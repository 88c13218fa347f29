// Requests and sockets. An answer is an event that its request caused, and it may hold what any earlier write sent.
import { wrap } from '../../../recorder-js/src/patching.ts';
import { noteDeletion, receive } from '../builtins/copies.ts';
import { callOnState, changeState, labelOfArguments, STATEFUL } from '../builtins/unknown.ts';
import { beginEvent, isBlank, NO_STEP } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import { deed } from '../graph/slots.ts';
import { type Call, defineMethods, proceed } from '../language/calls.ts';
import { defineInterfaces, type Kind } from '../language/kinds.ts';
import { labelled } from '../language/register.ts';
import { peek } from '../language/shadows.ts';
import { detached, isObject, lastIndexOf, newWeakMap, slice } from '../primordials.ts';
import { setGoing } from './dispatch.ts';
import { beginOperation, latestOperation, operate } from './operations.ts';
import { changeShared, readShared } from './shared.ts';

export const SERVER = 'the server';

const then = detached<Promise<unknown>, [(value: unknown) => unknown, (error: unknown) => never], unknown>(
  Promise.prototype.then,
);
const methods = newWeakMap<object, unknown>();

const isWrite = (method: unknown): boolean =>
  typeof method === 'string' && !['GET', 'HEAD'].includes(method.toUpperCase());

/** The derived promise settles in an event of its own. */
function settlingApart(promise: unknown, name: string, onValue?: (value: unknown) => void): unknown {
  const { data, site } = latestOperation();
  const cause = isBlank ? 0 : deed(name, data, site);
  const begin = (): void => void (isBlank || beginEvent(name, NO_STEP, cause));
  const pass = (value: unknown): unknown => (begin(), onValue?.(value), value);
  return then(promise as Promise<unknown>, pass, (error) => {
    begin();
    throw error;
  });
}

function fetching(call: Call): unknown {
  if (isBlank) return proceed(call);
  const [resource, options] = call.args;
  const data = labelOfArguments(call);
  const label = join(data, readShared(SERVER, call.site));
  const method = isObject(options) ? peek(options, 'method') : undefined;
  if (isWrite(method) || (resource instanceof Request && isWrite(resource.method)))
    changeShared(SERVER, { data, site: call.site });
  if (method === 'DELETE' && typeof resource === 'string')
    noteDeletion(slice(resource, lastIndexOf(resource, '/') + 1), { data, site: call.site });
  return labelled(operate(call, data), label);
}

const RESPONSE: Kind = {
  call(call) {
    const { name, selfLabel, site } = call;
    const result = operate(call, selfLabel);
    if (name === 'clone') return labelled(result, selfLabel);
    return labelled(
      settlingApart(result, 'a body', (body) => receive(body, selfLabel, site)),
      selfLabel,
    );
  },
};

/** An `XMLHttpRequest` or a socket. */
const CONNECTION: Kind = {
  ...STATEFUL,
  made(connection: object, call) {
    beginOperation(labelOfArguments(call), call.site);
    setGoing(connection, 'a connection');
  },
  call(call, connection: object) {
    const { args, name, site } = call;
    const data = labelOfArguments(call);
    beginOperation(data, site);
    if (name === 'open') methods.set(connection, args[0]);
    if (name !== 'send')
      return name.endsWith('EventListener') ? labelled(proceed(call), 0) : callOnState(call, connection);
    changeState(connection, 'a request', { data: join(data, readShared(SERVER, site)), site });
    if (isWrite(methods.get(connection) ?? 'a message')) changeShared(SERVER, { data, site });
    setGoing(connection, 'a request');
    return labelled(operate(call, data), 0);
  },
};

export function followRequests(global: typeof globalThis): void {
  wrap(global, 'fetch', (call, args) => settlingApart(call(...args), 'a response'));
  defineMethods(global, 'fetch', fetching);
  defineInterfaces('Response', RESPONSE);
  defineInterfaces('XMLHttpRequest WebSocket EventSource', CONNECTION);
}
