// Keys, and the other ways in which text gets into a field: input methods, pastes, pickers and autofill.
import type { Field, Key } from '../events.ts';
import { holdsSecret, maskKey, maskText } from '../masking.ts';
import { listen, type Teardown, together } from '../patching.ts';
import { modifiersOf, originOf, type Source } from '../recording.ts';
import { isFromPageScript } from '../stacks.ts';
import { describe } from '../targets/describe.ts';
import { watchFocus } from './focus.ts';

/** The `keyCode` of keys that an input method takes. */
const COMPOSING = 229;
/** Inputs that are worked with the pointer or have a source of their own, so that their value is never set. */
const NOT_FILLED = /^(checkbox|radio|file)$/;

export const recordKeyboard: Source = ({ emit, now, beginGesture, report }) => {
  /** Whether an input that has been reported explains the next change of a field. */
  let isExplained = false;
  const announced = new WeakSet<Element>();
  let placedOn: Element | undefined;
  let composition: { at: number; field: Field; stages: string[]; seed: number } | undefined;
  /** The code that each key now down was reported with. */
  const reportedCodes = new Map<string, string>();

  const fieldOf = (element: Element): Field => {
    const placed = placedOn === element;
    placedOn = undefined;
    return { target: describe(element), placed, masked: holdsSecret(element) };
  };
  const shown = (field: Field, text: string): string => (field.masked ? maskText(text) : text.toWellFormed());

  const reportPassword = (element: Element, settled: boolean): void => {
    if (holdsSecret(element) && isTextField(element))
      report({ password: { text: element.value.toWellFormed(), settled } });
  };

  const onInput = (event: Event): void => {
    const element = originOf(event);
    reportPassword(element, false);
    const { inputType = '', isComposing } = event as InputEvent;
    if (isComposing || composition || (event.isTrusted ? isExplained : isFromPageScript())) return;
    // `execCommand` sends a trusted `input`, but no `beforeinput`.
    if (event.isTrusted && inputType && !announced.delete(element)) return;
    if (!isTextField(element)) return;
    const field = fieldOf(element);
    emit({ type: 'fill', field, value: shown(field, element.value), seed: beginGesture() });
  };

  /** Text of several lines is announced once and then arrives line by line, so it is taken from the announcement. */
  const onBeforeInput = (event: InputEvent): void => {
    if (!event.isTrusted || isExplained || event.isComposing || composition) return;
    const element = originOf(event);
    if (event.inputType !== 'insertText' || !event.data) return void announced.add(element);
    // Test tools select a field's text before they replace it.
    if (isAllSelected(element)) placedOn = element;
    const field = fieldOf(element);
    const text = shown(field, event.data);
    const isReplaced = field.placed && (isAllSelected(element) || (element as HTMLInputElement).value === '');
    if (isReplaced) emit({ type: 'fill', field, value: text, seed: beginGesture() });
    else
      emit({ type: 'keyDown', field, key: { key: text, code: '', keyCode: 0, inserted: true }, seed: beginGesture() });
  };

  return together(
    listen('keydown', (event) => {
      if (!event.isTrusted || event.isComposing || event.keyCode === COMPOSING || event.key === 'Dead' || !event.key)
        return;
      isExplained = true;
      const field = fieldOf(originOf(event));
      if (field.placed && event.key === 'Delete' && isAllSelected(originOf(event))) {
        return emit({ type: 'fill', field, value: '', seed: beginGesture() });
      }
      const { code, keyCode, location, repeat } = event;
      const real: Key = { key: event.key, code, keyCode, location, repeat, modifiers: modifiersOf(event) };
      const key = field.masked ? maskKey(real) : real;
      reportedCodes.set(code, key.code);
      emit({ type: 'keyDown', field, key, seed: beginGesture() });
    }),
    listen('keyup', (event) => {
      if (!event.isTrusted) return;
      isExplained = false;
      const code = reportedCodes.get(event.code);
      if (code !== undefined) emit({ type: 'keyUp', code });
      reportedCodes.delete(event.code);
    }),
    listen('pointerdown', () => (isExplained = true)),
    // A slider's last `input` may come with the release, but before the click.
    listen('click', () => (isExplained = false)),
    listen('contextmenu', () => (isExplained = false)),
    listen('dragend', () => (isExplained = false)),
    watchFocus((element) => {
      placedOn = element;
      if (element) isExplained = false;
    }),
    listen('beforeinput', onBeforeInput),
    listen('input', (event) => {
      onInput(event);
      announced.delete(originOf(event));
      if ((event as InputEvent).inputType === 'insertFromPaste' && reportedCodes.size === 0) isExplained = false;
    }),
    listen('focusout', (event) => reportPassword(originOf(event), true)),
    listen('paste', (event) => {
      if (!event.isTrusted) return;
      isExplained = true;
      const field = fieldOf(originOf(event));
      const read = (type: string): string => shown(field, event.clipboardData?.getData(type) ?? '');
      if (event.clipboardData?.files.length) report({ warning: 'Pasted files are not replayed.' });
      emit({
        type: 'paste',
        field,
        text: read('text/plain'),
        html: field.masked ? '' : read('text/html'),
        seed: beginGesture(),
      });
    }),
    listen('compositionstart', (event) => {
      if (event.isTrusted)
        composition = { at: now(), field: fieldOf(originOf(event)), stages: [], seed: beginGesture() };
    }),
    listen('compositionupdate', (event) => composition?.stages.push(shown(composition.field, event.data))),
    listen('compositionend', (event) => {
      if (!composition) return;
      const { at, field, stages, seed } = composition;
      composition = undefined;
      // The commit itself sends the last update.
      emit(
        {
          type: 'compose',
          field,
          stages: stages.length > 1 ? stages.slice(0, -1) : stages,
          text: shown(field, event.data),
          seed,
        },
        at,
      );
    }),
    watchPasswordFields(),
  );
};

const isTextField = (element: Element): element is HTMLInputElement =>
  element.matches('input, textarea') && !NOT_FILLED.test((element as HTMLInputElement).type);

function isAllSelected(element: Element): boolean {
  const { value, selectionStart, selectionEnd } = element as HTMLInputElement;
  return Boolean(value) && selectionStart === 0 && selectionEnd === value.length;
}

/** Sees a field that "show password" turns into a text field before anything is typed into it. */
function watchPasswordFields(): Teardown {
  const look = (event: Event): void =>
    (originOf(event).getRootNode() as ParentNode).querySelectorAll('input[type=password]').forEach(holdsSecret);
  return together(listen('pointerdown', look), listen('focusin', look));
}
