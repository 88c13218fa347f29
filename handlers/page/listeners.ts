// Knows who listens for what, and puts a frame under each call that the browser makes of a listener.
import { type listen, wrap, wrapSetter } from '../../recorder-js/src/patching.ts';
import { apply, type Callable, isObject, newWeakMap } from '../../slicer/page/primordials.ts';
import { dispatches } from './events.ts';
import { INPUT_TYPES } from './firing/gestures.ts';
import { BROWSER, type Frame, inFrame, inspecting } from './frames.ts';
import { noteBinders } from './ownership.ts';
import { dispatchInStep } from './steps.ts';

/** By target and type. Those that were removed stay, which costs a few events fired in vain. */
const listening = newWeakMap<EventTarget, Map<string, Set<object>>>();
const assigned = newWeakMap<EventTarget, Map<string, unknown>>();
const wrappers = newWeakMap<object, Callable>();
/** The latest event of each window that is not yet known to have ended. `window.event` hides those of shadow trees. */
let latest: Event | undefined;

export const listenersOf = (target: EventTarget): Map<string, Set<object>> | undefined => listening.get(target);
export const propertyHandlersOf = (target: EventTarget): Map<string, unknown> | undefined => assigned.get(target);
export const expectEvent = (event: Event): void => void (latest = event);

function frameOf(event: Event): Frame {
  const dispatch = dispatches.get(event) ?? dispatchInStep(event);
  return { site: BROWSER, args: [event], caller: undefined, outer: undefined, dispatch, within: undefined };
}

/** For a function without a caller, which may be an `onclick` or be called by one in the markup. */
export function frameOfPropertyHandler(): Frame | undefined {
  const event = latest;
  const target = event?.currentTarget;
  if (!event || !target) return undefined;
  return typeof inspecting(() => Reflect.get(target, `on${event.type}`)) === 'function' ? frameOf(event) : undefined;
}

function wrapperOf(listener: object): Callable {
  const wrapper =
    wrappers.get(listener) ??
    function (this: unknown, ...args: unknown[]): unknown {
      return inFrame(frameOf(args[0] as Event), () =>
        typeof listener === 'function'
          ? apply(listener, this, args)
          : (listener as EventListenerObject).handleEvent(args[0] as Event),
      );
    };
  wrappers.set(listener, wrapper);
  return wrapper;
}

/** Cheaper than to read every such property of every element. */
function followProperties(global: typeof globalThis): void {
  const { Element, HTMLElement, SVGElement, HTMLBodyElement, Document } = global;
  const owners = [global, ...[Element, HTMLElement, SVGElement, HTMLBodyElement, Document].map((it) => it.prototype)];
  for (const owner of owners as HTMLElement[])
    for (const type of [...INPUT_TYPES].filter((type) => Object.hasOwn(owner, `on${type}`)))
      wrapSetter(owner, `on${type}` as 'onclick', (set, handler, self) => {
        const target = self ?? global;
        set(handler);
        assigned.set(target, (assigned.get(target) ?? new Map()).set(type, handler));
      });
}

export function followListeners(global: typeof globalThis, listenThere: typeof listen): void {
  for (const type of INPUT_TYPES) listenThere(type as 'click', expectEvent);
  followProperties(global);
  wrap(global.EventTarget.prototype, 'addEventListener', (call, args, self) => {
    const [type, listener, ...options] = args;
    if (!isObject(listener)) return call(...args);
    call(type, wrapperOf(listener), ...options);
    noteBinders(type, listener);
    const types = listening.get(self ?? global) ?? new Map<string, Set<object>>();
    listening.set(self ?? global, types.set(`${type}`, (types.get(`${type}`) ?? new Set()).add(listener)));
  });
  wrap(global.EventTarget.prototype, 'removeEventListener', (call, args) => {
    const [type, listener, ...options] = args;
    const wrapper = isObject(listener) ? wrappers.get(listener) : undefined;
    call(...args);
    if (wrapper) call(type, wrapper, ...options);
  });
}
