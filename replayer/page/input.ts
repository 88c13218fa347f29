// What a replay must know and do in the page around the input that Chrome delivers.
import { afterCall, listen } from '../../recorder-js/src/patching.ts';
import type { Realm } from './realm.ts';

export function watchInput(realm: Realm): void {
  const beginGesture = (event: Event): void => {
    if (event.isTrusted && !/^(Control|Alt|Shift|Meta)$/.test((event as KeyboardEvent).key)) realm.beginGesture();
  };
  for (const type of ['pointerdown', 'keydown', 'wheel'] as const) listen(type, beginGesture);

  // After a layout, Chrome tells the page what has slid under the resting pointer.
  let resting: PointerEvent | undefined;
  listen('pointermove', (event) => (resting = event));
  listen('mouseover', async (event) => {
    if (
      !event.isTrusted ||
      !resting ||
      Math.hypot(resting.screenX - event.screenX, resting.screenY - event.screenY) > 1.5
    )
      return;
    const before = realm.rendering.changes;
    await realm.work.nextTask();
    if (realm.rendering.changes !== before) realm.aftermath.add('hover');
  });

  guardClipboard();

  listen('dragstart', (event) => event.isTrusted && (realm.drag = event));
  listen('pointerdown', () => (realm.drag = undefined));

  const navigating = (isUnannounced: boolean): void =>
    realm.callDriver({ navigating: { now: realm.clock.now, isUnannounced } });
  globalThis.navigation?.addEventListener('navigate', () => navigating(false));
  // The browser carries a history move out later, and until then DevTools says nothing of it.
  for (const name of ['back', 'forward', 'go'] as const) afterCall(History.prototype, name, () => navigating(true));
}

/** Puts text on the clipboard without the page's knowledge. Needs a user activation. */
export function fillClipboard(text: string, html: string): void {
  copying = { text, html };
  document.execCommand('copy');
  copying = undefined;
}

let copying: { text: string; html: string } | undefined;

/** Must listen before the page does, to keep the copy from it. */
function guardClipboard(): void {
  const onCopy = (event: ClipboardEvent): void => {
    if (!copying) return;
    event.stopImmediatePropagation();
    event.preventDefault();
    event.clipboardData?.setData('text/plain', copying.text);
    if (copying.html) event.clipboardData?.setData('text/html', copying.html);
  };
  listen('copy', onCopy, { capture: true });
}

/** Does what Playwright's `selectOption` does; the list of a select is a window of the browser that takes no remote input. */
export function chooseOptions(select: HTMLSelectElement, wanted: { value: string; label: string }[]): boolean {
  const options = [...select.options].filter((option) => !option.disabled);
  const chosen = wanted.map(
    ({ value, label }) =>
      options.find((option) => option.value === value && option.label === label) ??
      options.find((option) => option.label === label) ??
      options.find((option) => option.value === value),
  );
  if (chosen.includes(undefined)) return false;
  for (const option of select.options) option.selected = chosen.includes(option);
  announceChange(select);
  return true;
}

/** Does what Playwright's `fill` does. Returns whether the text is still to be inserted; pickers take none. */
export function prepareFill(field: HTMLInputElement, value: string): boolean {
  field.focus();
  if (!/^(color|date|datetime-local|month|range|time|week)$/.test(field.type)) {
    field.select();
    return true;
  }
  // React watches the element's own `value`, and would take a change through it for its own.
  Reflect.set(Object.getPrototypeOf(field) as object, 'value', value, field);
  announceChange(field);
  return false;
}

function announceChange(element: Element): void {
  element.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
  element.dispatchEvent(new Event('change', { bubbles: true }));
}
