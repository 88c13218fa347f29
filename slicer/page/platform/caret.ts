// Where typing goes in a field, and in which format. Later steps on the field read these with its other state.
import { UNKNOWN } from '../graph/prints.ts';
import { RELATIVE } from '../graph/slots.ts';
import { state, writePart } from './dom/parts.ts';
import { stateNow } from './dom/properties.ts';
import { latestOperation } from './operations.ts';

/** The target of the step that is under way, as it was before. */
let before: { field: Element; value: unknown; range: string } | undefined;

const rangeOf = (field: Element): string => `${stateNow(field, 'selectionStart')} ${stateNow(field, 'selectionEnd')}`;

export function watchCaret(field: Element): void {
  const hasCaret = field.localName === 'input' || field.localName === 'textarea';
  before = hasCaret ? { field, value: stateNow(field, 'value'), range: rangeOf(field) } : undefined;
}

/** Comes as a key or a button is let go. An edit moves the caret too, but has its own write. */
export function noteCaret({ type }: Event): void {
  if (!before) return;
  const { field, value, range } = before;
  watchCaret(field);
  if (before.value !== value || before.range === range) return;
  const { length } = value as string;
  // Most clicks only give the focus, which leaves the caret at the end.
  if (type === 'keyup' || before.range !== `${length} ${length}`)
    writePart(field, state('caret'), range, before.range, latestOperation());
}

/** A command such as bold changes nothing until more is typed. */
export function noteFormat(field: Element, { inputType }: InputEvent): void {
  if (inputType?.startsWith('format')) writePart(field, state('format'), UNKNOWN, UNKNOWN, latestOperation(), RELATIVE);
}
