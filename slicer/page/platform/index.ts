// Follows a page, a frame or a worker: installs the hooks, and tells them what the browser's APIs read and write.
import { type ask, askThrough } from '../driver.ts';
import { beginEvent, NO_STEP, timeEventsBy, wake } from '../graph/events.ts';
import { reportFault, reportOutcome, sceneOf } from '../graph/faults.ts';
import { type Chunk, deliverTo, flush } from '../graph/log.ts';
import { type Hooks, hooks, installIn } from '../install.ts';
import { run } from '../language/calls.ts';
import { register } from '../language/register.ts';
import { peek } from '../language/shadows.ts';
import { apply, type Callable, isObject } from '../primordials.ts';
import { followCode } from './code/index.ts';
import { followListeners } from './dispatch.ts';
import { followDom } from './dom/index.ts';
import { collectMutations } from './dom/mutations.ts';
import { approachStep, beginStep, followInputs, type Listen, modelInputs } from './inputs.ts';
import { modelMessages } from './messages.ts';
import { followNavigation, noteArrival } from './navigation.ts';
import { followRequests } from './requests.ts';
import { modelStorage } from './storage.ts';
import { followTimers } from './timers.ts';

/** The name of a fault that is no error. Mirrors `slicer/src/graph/mod.rs`. */
const WATCHED = 'the symptom';

export interface Driver {
  ask: typeof ask;
  deliver(chunk: Chunk): void;
  /** The line of `--reaches` runs. */
  reached(): void;
  now(): number;
  listen: Listen;
}

/** What the replay can ask of the realm that it follows. */
export const follower = {
  approachStep,
  beginStep,
  collect(): void {
    collectMutations();
    flush();
  },
  /** For a page that a step has led to. */
  arrive(): void {
    wake();
    noteArrival();
  },
  /** `condition` is rewritten code, which has just been seen to hold. */
  explain(condition: Callable): void {
    beginEvent('', NO_STEP, 0);
    run(0, condition, 0, undefined, 0, [], undefined);
    reportOutcome(WATCHED, register.label);
    flush();
  },
  /** Frames of one origin share their objects, and so the top page's hooks. */
  adopt(global: typeof globalThis, listen: Listen, ownHooks: typeof hooksOfFrame): void {
    follow(global, listen, ownHooks(hooks));
  },
};

export function followRealm({ ask, deliver, reached, now, listen }: Driver): void {
  askThrough(ask);
  deliverTo(deliver);
  timeEventsBy(now, collectMutations);
  register.reached = () => {
    register.reached = () => {};
    reportFault(WATCHED);
    flush();
    reached();
  };
  follow(globalThis, listen, {});
  modelMessages();
  modelStorage();
  // Only the top page is told when the first step begins.
  if (globalThis.top !== self) wake();
  if (typeof document === 'undefined') return;
  modelInputs();
  if (top === self) followNavigation();
}

function follow(global: typeof globalThis, listen: Listen, own: Partial<Hooks>): void {
  followCode(global, listen);
  followListeners(global);
  followTimers(global);
  followRequests(global);
  if (global.document) {
    followDom(global);
    followInputs(listen);
  }
  installIn(global, own);
  listen('error' as never, (event) => event.target === global.self && noteError((event as ErrorEvent).error));
  listen('unhandledrejection' as never, (event) => noteError((event as PromiseRejectionEvent).reason));
}

function noteError(error: unknown): void {
  const message = isObject(error) ? peek(error, 'message') : error;
  reportFault(typeof message === 'string' ? message : '', sceneOf(error));
  flush();
}

/** Made in a frame's own realm, since a message comes from the window whose code posts it. */
export function hooksOfFrame(shared: Hooks): Partial<Hooks> {
  const own = (callee: unknown): unknown => {
    if (!isObject(callee) || peek(callee, 'name') !== 'postMessage') return callee;
    return {
      postMessage(this: unknown, ...args: unknown[]): unknown {
        return apply(callee as Callable, this, args);
      },
    }.postMessage;
  };
  const callWith: Hooks['callWith'] = (site, callee, label, self, selfLabel, pairs) =>
    shared.callWith(site, own(callee), label, self, selfLabel, pairs);
  return {
    callWith,
    call: (site, callee, label, self, selfLabel, ...pairs) => callWith(site, callee, label, self, selfLabel, pairs),
    invoke: (site, callee, label, ...pairs) => callWith(site, callee, label, undefined, 0, pairs),
  };
}
