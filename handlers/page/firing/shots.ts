// Fires one event at one element.
import { register } from '../events.ts';
import { type Sighting, stack } from '../frames.ts';
import { expectEvent } from '../listeners.ts';
import { eventOf } from './gestures.ts';
import { type Clock, finishEvent } from './stillness.ts';

type Undo = () => void;

const { dispatchEvent } = EventTarget.prototype;
const { preventDefault } = Event.prototype;
const UNTYPED = /^(button|submit|reset|image|file|hidden|checkbox|radio)$/;
/** A field keeps only values of its own kind, so these are tried in turn. */
const VALUES = ['1', '2', '2001-02-03', '2001-02-03T04:05', '2001-02', '2001-W02', '04:05', '#010203', '100'];

/** Sets a property past what a library has put on the element to notice its own changes. */
const setUnseen = (element: Element, key: string, value: unknown): unknown =>
  Reflect.set(Object.getPrototypeOf(element) as object, key, value, element);

/** Libraries drop an `input` or a `change` after which the value is the same. */
function changeValue(element: Element): Undo | undefined {
  if (element instanceof HTMLSelectElement) {
    const { selectedIndex, length } = element;
    element.selectedIndex = (selectedIndex + 1) % length;
    return () => void (element.selectedIndex = selectedIndex);
  }
  const isTyped =
    element instanceof HTMLTextAreaElement || (element instanceof HTMLInputElement && !UNTYPED.test(element.type));
  if (!isTyped) return undefined;
  const { value } = element;
  VALUES.some((other) => (setUnseen(element, 'value', other), element.value === other && other !== value));
  return () => void setUnseen(element, 'value', value);
}

async function send(element: Element, event: Event, clock: Clock, take: (sighting: Sighting) => void): Promise<void> {
  // The browser does not act on it, and yet the page takes it for an event that nobody has handled.
  if (event.type === 'click') {
    preventDefault.call(event);
    Object.defineProperty(event, 'defaultPrevented', { value: false });
  }
  register({ event, isDry: true, take });
  expectEvent(event);
  const before = stack.entered;
  dispatchEvent.call(element, event);
  if (stack.entered !== before) await finishEvent(clock);
}

export async function shoot(
  element: Element,
  type: string,
  variant: object,
  clock: Clock,
  take: (sighting: Sighting) => void,
): Promise<void> {
  // Its handler is there for when it is enabled.
  const isDisabled = element.hasAttribute('disabled');
  if (isDisabled) element.removeAttribute('disabled');
  const undo = type === 'input' || type === 'change' ? changeValue(element) : undefined;
  await send(element, eventOf(type, variant, element), clock, take);
  if (undo) {
    // A binding may have filtered a list by the new value.
    undo();
    await send(element, eventOf(type, variant, element), clock, take);
  }
  if (isDisabled) element.setAttribute('disabled', '');
}
