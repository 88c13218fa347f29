// Follows a page, a frame or a worker: installs the hooks, and tells them what the browser's APIs read and write.
import { type ask, askThrough } from '../driver.ts';
import { beginEvent, NO_STEP, timeEventsBy, wake } from '../graph/events.ts';
import { reportFault, reportOutcome, sceneOf } from '../graph/faults.ts';
import { type Chunk, deliverTo, flush } from '../graph/log.ts';
import { hooks, installIn } from '../install.ts';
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
  adopt(global: typeof globalThis, listen: Listen, faceOf: (shared: typeof register & typeof hooks) => object): void {
    follow(global, listen, faceOf(register as never));
  },
};

export function followRealm({ ask, deliver, reached, now, listen }: Driver): void {
  askThrough(ask);
  deliverTo(deliver);
  timeEventsBy(now, collectMutations);
  hooks.reached = () => {
    hooks.reached = () => {};
    reportFault(WATCHED);
    flush();
    reached();
  };
  follow(globalThis, listen, register);
  modelMessages();
  modelStorage();
  // Only the top page is told when the first step begins.
  if (globalThis.top !== self) wake();
  if (typeof document === 'undefined') return;
  modelInputs();
  if (top === self) followNavigation();
}

function follow(global: typeof globalThis, listen: Listen, face: object): void {
  followCode(global, listen);
  followListeners(global);
  followTimers(global);
  followRequests(global);
  if (global.document) {
    followDom(global);
    followInputs(listen);
  }
  installIn(global, face);
  listen('error' as never, (event) => event.target === global.self && noteError((event as ErrorEvent).error));
  listen('unhandledrejection' as never, (event) => noteError((event as PromiseRejectionEvent).reason));
}

function noteError(error: unknown): void {
  const message = isObject(error) ? peek(error, 'message') : error;
  reportFault(typeof message === 'string' ? message : '', sceneOf(error));
  flush();
}

/** Made in a frame's own realm, since a message comes from the window whose code posts it. */
export function faceOfFrame(shared: typeof register & typeof hooks): object {
  const face = Object.create(shared) as typeof hooks;
  for (const key of Object.keys(shared))
    Object.defineProperty(face, key, {
      get: () => Reflect.get(shared, key),
      set: (value) => void Reflect.set(shared, key, value),
    });
  face.call = (site, callee, ...rest) => {
    if (!isObject(callee) || peek(callee, 'name') !== 'postMessage') return shared.call(site, callee, ...rest);
    const { postMessage } = {
      postMessage(this: unknown, ...args: unknown[]): unknown {
        return apply(callee as Callable, this, args);
      },
    };
    return shared.call(site, postMessage, ...rest);
  };
  return face;
}
