// Handlers in attributes, however the attribute came about. Each is replaced just before its event reaches it, so the
// attribute keeps its text, and one that a policy refuses stays refused.
import { ask } from '../../driver.ts';
import { apply, type Callable, defineProperty, newMap, newWeakMap, textOfFunction } from '../../primordials.ts';
import type { Listen } from '../inputs.ts';

/** Takes the scopes of a handler, the outermost first. */
type Maker = (...scopes: object[]) => Callable;

const NO_SCOPE = Object.create(null) as object;
const { addEventListener: addListener } = EventTarget.prototype;

/** By the window and the handler's text. `null` where it cannot be rewritten. */
const makers = newWeakMap<object, Map<string, Maker | null>>();

function makerFor(global: typeof globalThis, evaluate: Callable, name: string, text: string): Maker | null {
  const known = makers.get(global) ?? newMap<string, Maker | null>();
  makers.set(global, known);
  const compile = (rewritten: unknown): unknown => {
    if (typeof rewritten !== 'string') return null;
    // As a name of the function, `onclick` would hide the element's.
    const handler = rewritten.replace(name, '');
    const scopes = 'with (arguments[0]) with (arguments[1]) with (arguments[2])';
    return evaluate(`(function () { ${scopes} return ${handler} })\n//# sourceURL=${name}`);
  };
  if (!known.has(text)) known.set(text, ask({ kind: 'eval', source: `(${text})` }, compile) as Maker | null);
  return known.get(text) ?? null;
}

function replaceHandler(global: typeof globalThis, evaluate: Callable, target: EventTarget, name: string): void {
  // Some attributes of the body are handlers of the window.
  const element = target === global.window ? global.document.body : (target as Element);
  const body = element?.nodeType === Node.ELEMENT_NODE ? element.getAttribute(name) : null;
  const handler: unknown = body === null ? null : Reflect.get(target, name);
  if (typeof handler !== 'function') return;
  const text = textOfFunction(handler);
  // A script may have set the property since.
  if (!text.endsWith(`) {\n${body}\n}`)) return;
  const scopes =
    target === element
      ? [element.ownerDocument, (element as HTMLInputElement).form ?? NO_SCOPE, element]
      : [NO_SCOPE, NO_SCOPE, NO_SCOPE];
  const made = makerFor(global, evaluate, name, text)?.(...scopes);
  if (!made) return;
  defineProperty(made, 'name', { value: name });
  Reflect.set(target, name, made);
}

export function followHandlers(global: typeof globalThis, listen: Listen): void {
  // oxlint-disable-next-line no-eval -- a handler is given as source text
  const evaluate = global.eval as Callable;
  const prepare = (event: Event): void => {
    for (const target of event.composedPath()) replaceHandler(global, evaluate, target, `on${event.type}`);
  };
  const owners = [global.HTMLElement, global.Element, global.HTMLBodyElement];
  const names = owners.flatMap(({ prototype }) => Object.keys(prototype)).filter((key) => key.startsWith('on'));
  for (const name of new Set(names)) listen(name.slice(2) as never, prepare);
  // The `load` of an element does not pass the window.
  apply(addListener, global.document, ['load', prepare, true]);
}
