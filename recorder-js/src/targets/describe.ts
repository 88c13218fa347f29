// Describes an element in several ways. Mirrors `trace/src/format/target.rs`.
import { type ForeignFrame, foreignFrameOf } from './frames.ts';
import { isMarked } from './marks.ts';
import { LONGEST_NAME, nameOf, roleOf } from './naming.ts';
import { lineage, parentOf, textOf } from './tree.ts';

export interface Target {
  tag: string;
  role: string;
  name: string;
  id: string;
  testId: string;
  classes: string[];
  attributes: Record<string, string>;
  item?: Item | undefined;
  within: string[];
  path: string;
  frame?: Target | undefined;
  foreignFrame?: ForeignFrame | undefined;
  disabled: boolean;
}

export interface Item {
  key?: string;
  text: string;
}

export const TEST_ID_ATTRIBUTES = ['data-testid', 'data-test-id', 'data-test', 'data-cy', 'data-qa'];
const TELLING_ATTRIBUTE = /^(name|type|href|for|slot|part|data-[a-z-]+)$/;
/** Fields whose `value` attribute mirrors what was typed have none of these roles. */
const ROLES_WITH_FIXED_VALUE = new Set(['button', 'radio', 'checkbox', 'option']);
const ITEM_SELECTOR = 'li, tr, article, [role=row], [role=listitem], [role=option], [role=treeitem], [role=article]';
const ITEM_REACH = 8;
const MOST_OF_EACH = 6;

export function describe(element: Element): Target {
  const [frame, name, around] = [frameOf(element), nameOf(element), lineage(element)];
  return {
    tag: element.localName,
    role: roleOf(element),
    name,
    id: idOf(element),
    testId: testIdOf(element),
    classes: [...element.classList].slice(0, MOST_OF_EACH),
    attributes: attributesOf(element),
    item: itemOf(element, name),
    within: around.slice(1).map(keyOf).filter(Boolean).slice(0, MOST_OF_EACH),
    path: pathOf(element, around),
    frame: frame ? describe(frame) : undefined,
    foreignFrame: foreignFrameOf(element.ownerDocument.defaultView),
    disabled: isDisabled(element),
  };
}

export const frameOf = (element: Element): Element | null => element.ownerDocument.defaultView?.frameElement ?? null;

export const isDisabled = (element: Element): boolean => element.matches(':disabled, [aria-disabled=true]');

/** A form's `id` property is its field of that name, if it has one. */
export const idOf = (element: Element): string => element.getAttribute('id') ?? '';

export function testIdOf(element: Element): string {
  // Most ancestors have no attribute but a class, and asking for each name costs more than asking for all.
  const names = element.getAttributeNames();
  return TEST_ID_ATTRIBUTES.map((name) => names.includes(name) && element.getAttribute(name)).find(Boolean) || '';
}

export function pathOf(element: Element, around = lineage(element)): string {
  const stepTo = (child: Element): string => {
    let index = 0;
    for (let sibling = child.previousElementSibling; sibling; sibling = sibling.previousElementSibling) {
      if (sibling.localName === child.localName) index += 1;
    }
    return `${child.parentElement ? '' : '#'}${child.localName}:${index}`;
  };
  return around.slice(0, -1).toReversed().map(stepTo).join('/');
}

/** The nearest element around this one that is one of a kind of which there are, or may be, several. */
export function itemAround(element: Element, name = nameOf(element)): Element | undefined {
  const hasTwinBeside = (holder: Element): boolean =>
    [holder.previousElementSibling, holder.nextElementSibling].some((sibling) => {
      if (sibling?.localName !== holder.localName || sibling.classList[0] !== holder.classList[0]) return false;
      const alike = sibling.getElementsByTagName(element.localName);
      for (let index = 0, other; index < MOST_OF_EACH && (other = alike[index]); index++)
        if (nameOf(other) === name) return true;
      return false;
    });
  return lineage(element)
    .slice(0, ITEM_REACH)
    .find(
      (holder) => holder.matches(ITEM_SELECTOR) || (holder !== element && parentOf(holder) && hasTwinBeside(holder)),
    );
}

function itemOf(element: Element, name: string): Item | undefined {
  const item = itemAround(element, name);
  if (!item || item === element) return undefined;
  return {
    key: idOf(item) || testIdOf(item),
    text: textOf(item, LONGEST_NAME, element).slice(0, LONGEST_NAME).toWellFormed(),
  };
}

const keyOf = (element: Element): string => testIdOf(element) || idOf(element);

function attributesOf(element: Element): Record<string, string> {
  const attributes: Record<string, string> = {};
  let count = 0;
  for (const name of element.getAttributeNames()) {
    if (!(name === 'value' ? ROLES_WITH_FIXED_VALUE.has(roleOf(element)) : TELLING_ATTRIBUTE.test(name))) continue;
    const value = element.getAttribute(name) ?? '';
    // Some components mirror a field's text in a data attribute.
    const isTyped = value && name.startsWith('data-') && value === (element as HTMLInputElement).value;
    const isPrivate = name !== 'name' && name !== 'type' && isMarked(element);
    if (value.length <= LONGEST_NAME && !isTyped && !isPrivate && count++ < MOST_OF_EACH) attributes[name] = value;
  }
  return attributes;
}
