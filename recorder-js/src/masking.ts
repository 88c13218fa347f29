// Masks what is typed into password fields and marked fields before it leaves the page.
import type { Key } from './events.ts';
import { isMarked } from './targets/marks.ts';

const SECRET_AUTOCOMPLETE = /password|one-time-code|cc-number|cc-csc/;
const SECRET_FIELD = /passw(or)?d|passphrase|secret\b|api[-_ ]?key|token\b/i;
const STAND_INS: [RegExp, string, code: string, keyCode: number][] = [
  [/[a-z]/, 'x', 'KeyX', 88],
  [/[A-Z]/, 'X', 'KeyX', 88],
  [/\d/, '7', 'Digit7', 55],
  [/ /, ' ', 'Space', 32],
  [/\p{ASCII}/u, '!', 'Digit1', 49],
  [/[\u0080-\u00ff]/, 'é', '', 0],
  [/^.$/, 'ж', '', 0],
  [/./u, '😀', '', 0],
];

/** "Show password" turns the field into a text field, so those seen as password fields are remembered. */
const secretFields = new WeakSet<Element>();

export function holdsSecret(element: Element): boolean {
  if (isMarked(element)) return true;
  if (element.localName !== 'input') return false;
  const { type, autocomplete, name, id, placeholder } = element as HTMLInputElement;
  const isNamedSo = type === 'text' && SECRET_FIELD.test(`${name} ${id} ${placeholder}`);
  if (type === 'password' || isNamedSo || SECRET_AUTOCOMPLETE.test(autocomplete)) secretFields.add(element);
  return secretFields.has(element);
}

/** Keeps only the class of each character. Must agree with `trace/src/secrets/stand_in.rs`. */
export const maskText = (text: string): string =>
  Array.from(text, (character) => standInFor(character)?.[1] ?? '').join('');

export function maskKey(key: Key): Key {
  const isChord =
    key.modifiers?.includes('Meta') || (key.modifiers?.includes('Control') && !key.modifiers.includes('Alt'));
  const standIn = [...key.key].length === 1 && !isChord ? standInFor(key.key) : undefined;
  return standIn ? { key: standIn[1], code: standIn[2], keyCode: standIn[3] } : key;
}

const standInFor = (character: string): (typeof STAND_INS)[number] | undefined =>
  STAND_INS.find(([pattern]) => pattern.test(character));
