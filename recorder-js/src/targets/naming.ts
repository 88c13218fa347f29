// Roles and names, close to ARIA's but without any look at styles, so that they cost little while recording.
import { maskText } from '../masking.ts';
import { isMarked } from './marks.ts';
import { lineage, normalise, shownParentOf, textOf } from './tree.ts';

/** An element with more text than this is a container, which its text does not name. */
export const LONGEST_NAME = 80;
const MOST_CHILDREN_OF_NAMED = 4;
/** How far above the element under the pointer its control may be. */
const CONTROL_REACH = 5;

const TAG_ROLES: Record<string, string> = {
  button: 'button',
  summary: 'button',
  select: 'combobox',
  textarea: 'textbox',
  option: 'option',
  img: 'img',
  td: 'cell',
  th: 'cell',
};
const INPUT_ROLES: Record<string, string> = {
  button: 'button',
  submit: 'button',
  reset: 'button',
  image: 'button',
  file: 'button',
  checkbox: 'checkbox',
  radio: 'radio',
  range: 'slider',
};
const CONTROL_ROLE =
  /^(button|link|checkbox|radio|switch|tab|option|menuitem\w*|combobox|textbox|searchbox|spinbutton)$/;
const FIELD_ROLE = /^(combobox|textbox|searchbox|spinbutton|slider)$/;

export function roleOf(element: Element): string {
  const given = element.getAttribute('role')?.split(' ')[0];
  if (given) return given;
  if (element.localName === 'input') return INPUT_ROLES[(element as HTMLInputElement).type] ?? 'textbox';
  if (element.localName === 'a') return element.hasAttribute('href') ? 'link' : '';
  return isEditingHost(element) ? 'textbox' : (TAG_ROLES[element.localName] ?? '');
}

/** An id with digits may come from a counter or be random. One without was probably written by a person. */
export const isWordy = (id: string | undefined): id is string => id !== undefined && /^[a-z][a-z_\-. ]*$/i.test(id);

export const isControl = (role: string): boolean => CONTROL_ROLE.test(role);

/** What a person means by pointing at `element`: the button around an icon, the editor around a paragraph. */
export function controlAround(element: Element): Element {
  const around = lineage(element, shownParentOf);
  if ((element as HTMLElement).isContentEditable && !isControl(roleOf(element)))
    return around.find(isEditingHost) ?? element;
  // A slot has no box of its own, and the parts of a drawing have no names.
  const boxed = around.find((each) => each.localName !== 'slot') ?? element;
  const control = around.slice(0, CONTROL_REACH).find((each) => isControl(roleOf(each)));
  return control && !FIELD_ROLE.test(roleOf(control)) && control.getBoundingClientRect().height > 0 ? control : boxed;
}

/** An element that a person gave an id is sooner taken for a container. */
export function nameOf(element: Element, hasWordyId = isWordy(element.id)): string {
  const name =
    labelOf(element) ||
    contentOf(element, hasWordyId) ||
    element.getAttribute('placeholder') ||
    element.getAttribute('title') ||
    '';
  const shown = normalise(name).slice(0, LONGEST_NAME).toWellFormed();
  // The label of a marked field is outside it, and is not private.
  return shown && !FIELD_ROLE.test(roleOf(element)) && isMarked(element) ? maskText(shown) : shown;
}

/** The text of `aria-labelledby`, `aria-label` or a `label`. */
export function labelOf(element: Element): string {
  const root = element.getRootNode() as Document | ShadowRoot;
  const referred = element
    .getAttribute('aria-labelledby')
    ?.split(/\s+/)
    .flatMap((id) => root.getElementById?.(id) ?? []);
  const read = (labels: Iterable<Element> | null | undefined): string =>
    Array.from(labels ?? [], (label) => textOf(label, LONGEST_NAME))
      .join(' ')
      .trim();
  return read(referred) || element.getAttribute('aria-label') || read((element as HTMLInputElement).labels);
}

function contentOf(element: Element, hasWordyId: boolean): string {
  if (element.localName === 'img') return element.getAttribute('alt') ?? '';
  const role = roleOf(element);
  if (element.localName === 'input') return role === 'button' ? (element.getAttribute('value') ?? '') : '';
  const isContainer = !isControl(role) && element.childElementCount > (hasWordyId ? 1 : MOST_CHILDREN_OF_NAMED);
  if (FIELD_ROLE.test(role) || isContainer || /^(html|body|iframe|canvas)$/.test(element.localName)) return '';
  const text = textOf(element, LONGEST_NAME);
  if (text.length > LONGEST_NAME && !isControl(role)) return '';
  return text || (isControl(role) ? (element.querySelector('img[alt]')?.getAttribute('alt') ?? '') : '');
}

const isEditingHost = (element: Element): boolean =>
  (element as HTMLElement).isContentEditable && !element.parentElement?.isContentEditable;
