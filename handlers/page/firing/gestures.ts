// The events that are fired, in the order of how little a library is likely to change on them.

type Init = KeyboardEventInit & MouseEventInit & { inputType?: string; pointerType?: string; deltaY?: number };

const BY_INTERFACE: [name: string, types: string][] = [
  ['PointerEvent', 'pointermove pointerover pointerenter pointerout pointerleave pointercancel'],
  ['MouseEvent', 'mousemove mouseover mouseenter mouseout mouseleave'],
  ['WheelEvent', 'wheel'],
  ['Event', 'scroll scrollend select invalid toggle'],
  ['TouchEvent', 'touchmove touchstart touchend touchcancel'],
  ['DragEvent', 'drag dragstart dragenter dragover dragleave drop dragend'],
  ['ClipboardEvent', 'copy cut paste'],
  ['CompositionEvent', 'compositionstart compositionupdate compositionend'],
  ['FocusEvent', 'focus focusin blur focusout'],
  ['KeyboardEvent', 'keydown keypress keyup'],
  ['PointerEvent', 'pointerdown pointerup'],
  ['MouseEvent', 'mousedown mouseup dblclick'],
  ['PointerEvent', 'contextmenu auxclick click'],
  ['InputEvent', 'beforeinput input'],
  ['Event', 'change reset cancel close'],
  ['SubmitEvent', 'submit'],
];
const INTERFACES = new Map(BY_INTERFACE.flatMap(([name, types]) => types.split(' ').map((type) => [type, name])));

export const INPUT_TYPES = new Set(INTERFACES.keys());

const STAYING = /^(focus|blur|(pointer|mouse)(enter|leave)|scroll(end)?|invalid|toggle|cancel|close)$/;
const UNCOMPOSED =
  /^(change|select|submit|reset|invalid|toggle|cancel|close|scroll(end)?|(pointer|mouse)(enter|leave))$/;
const MODIFIERS = ['ctrlKey', 'shiftKey', 'altKey', 'metaKey'];
const NAMED_KEYS = Object.entries({
  Enter: 13,
  Escape: 27,
  Tab: 9,
  ' ': 32,
  Backspace: 8,
  Delete: 46,
  ArrowLeft: 37,
  ArrowUp: 38,
  ArrowRight: 39,
  ArrowDown: 40,
  PageUp: 33,
  PageDown: 34,
  End: 35,
  Home: 36,
});
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'].map((key): [string, number] => [key, key.charCodeAt(0) - 32]);

function keyInit([key, keyCode]: [string, number]): Init {
  const code = key === ' ' ? 'Space' : key.length === 1 ? `Key${key.toUpperCase()}` : key;
  return { key, code, keyCode, which: keyCode };
}

/** An event that the app or a library has made up, and that an element is told. */
export const isCustom = (type: string, target: EventTarget | null): boolean =>
  !INPUT_TYPES.has(type) &&
  (target as Node | null)?.nodeType === 1 &&
  !(`on${type.toLowerCase()}` in HTMLElement.prototype);

/** The first is the usual one. Libraries filter by key, button and modifier before they call a handler. */
export function variantsOf(type: string, hasShortcuts: boolean): Init[] {
  const modified = (init: Init): Init[] => MODIFIERS.map((modifier) => ({ ...init, [modifier]: true }));
  if (INTERFACES.get(type) === 'KeyboardEvent') {
    const keys = [...NAMED_KEYS, ...LETTERS.slice(0, hasShortcuts ? undefined : 1)].map(keyInit);
    return [...keys, ...keys.slice(0, hasShortcuts ? undefined : 1).flatMap(modified)];
  }
  if (type === 'contextmenu') return [{ button: 2 }];
  if (type === 'auxclick') return [{ button: 1 }];
  if (type === 'click') return [{ detail: 1 }, ...modified({ detail: 1 })];
  if (/^(mouse|pointer)(down|up)$/.test(type)) return [{}, { button: 1 }, { button: 2 }];
  return [{}];
}

export function eventOf(type: string, variant: Init, target: Element): Event {
  const name = INTERFACES.get(type);
  if (!name) return new CustomEvent(type, { cancelable: true, detail: {} });
  const Interface = (Reflect.get(globalThis, name) as typeof Event | undefined) ?? Event;
  const data = name === 'DragEvent' || name === 'ClipboardEvent' ? new DataTransfer() : null;
  const init = {
    // The page's own scrolling reaches the window.
    bubbles: !STAYING.test(type) || (type.startsWith('scroll') && target === document.documentElement),
    composed: !UNCOMPOSED.test(type),
    cancelable: true,
    view: window,
    isPrimary: true,
    pointerType: 'mouse',
    deltaY: 1,
    inputType: 'insertText',
    charCode: type === 'keypress' ? (variant.keyCode ?? 0) : 0,
    dataTransfer: data,
    clipboardData: data,
    ...variant,
  };
  return new Interface(type, init);
}
