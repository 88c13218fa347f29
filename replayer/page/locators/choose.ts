// Chooses the locator that a person would write for an element: by what users see, and by structure only as a last resort.
import { getRole, isInaccessible } from 'dom-accessibility-api';
import { frameOf, idOf, itemAround, TEST_ID_ATTRIBUTES } from '../../../recorder-js/src/targets/describe.ts';
import { isMarked, MARKED } from '../../../recorder-js/src/targets/marks.ts';
import { isControl, labelOf, LONGEST_NAME, nameOf, roleOf } from '../../../recorder-js/src/targets/naming.ts';
import { elementsUnder, lineage, normalise, shownParentOf } from '../../../recorder-js/src/targets/tree.ts';
import { isLasting, isServed } from '../targets/vocabulary.ts';
import { accessibleNameOf, fullTextOf, type LocatorPart, matchesOf } from './matching.ts';

/** Roles that Playwright and dom-accessibility-api are known to give the same elements. */
const SURE_ROLE =
  /^(button|link|checkbox|radio|switch|tab|option|menuitem\w*|combobox|textbox|searchbox|spinbutton|slider|heading|img|dialog|treeitem)$/;
const ITEM_ROLES: Record<string, string> = { li: 'listitem', tr: 'row', article: 'article' };
/** Classes that come and go with the state of the page. */
const STATE_CLASS =
  /active|select|current|focus|hover|open|show|visible|check|dirty|pristine|touched|valid|highlight|^(is|has|ng|v)-/i;
const MOST_SCOPES = 12;

type Locator = LocatorPart[];

export function locatorOf(element: Element): Locator {
  const frame = frameOf(element);
  const own = withinDocument(element);
  return frame ? [...locatorOf(frame), { by: 'frame' }, ...own] : own;
}

function withinDocument(element: Element): Locator {
  const root = element.ownerDocument;
  const isUnique = (locator: Locator): boolean => {
    const found = matchesOf(root, locator);
    return found.length === 1 && found[0] === element;
  };
  const [seen, keyed, structural] = [byWhatIsSeen(element), byKey(element), byStructure(element)];
  // A name with a number in it is often a count, which another build or day may give differently.
  const own = /\d/.test(nameOf(element))
    ? [...byTestId(element), ...keyed, ...seen]
    : [...byTestId(element), ...seen, ...keyed];
  const scopes = scopesOf(element);
  const scoped = (parts: LocatorPart[]): Locator[] => scopes.flatMap((scope) => parts.map((part) => [...scope, part]));
  const alone = (parts: LocatorPart[]): Locator[] => parts.map((part) => [part]);
  const unique = [...alone(own), ...scoped(own), ...alone(structural.slice(0, -1)), ...scoped(structural)].find(
    isUnique,
  );
  if (unique) return unique;
  const counted: Locator = [own[0] ?? structural[0] ?? byTag(element)];
  const index = matchesOf(root, counted).indexOf(element);
  // Counting needs the very same matches as Playwright's, which only CSS is sure to give.
  const exact: Locator = counted[0]?.by === 'css' && index >= 0 ? counted : [structural[0] ?? byTag(element)];
  const scope =
    scopes.find(
      (each) => matchesOf(root, each).length === 1 && matchesOf(root, [...each, ...exact]).includes(element),
    ) ?? [];
  const matches = matchesOf(root, [...scope, ...exact]);
  return [...scope, ...exact, ...(matches.length > 1 ? [{ by: 'nth' as const, index: matches.indexOf(element) }] : [])];
}

/** Locators for the elements around this one, nearest first. */
function scopesOf(element: Element): Locator[] {
  const item = itemAround(element);
  const scopes = lineage(element)
    .slice(1, MOST_SCOPES)
    .flatMap((holder): Locator[] => {
      const named = [...byTestId(holder), ...byKey(holder), ...byRole(holder).filter((part) => 'name' in part)].map(
        (part) => [part],
      );
      return holder === item ? [...named, ...byItemText(holder, element)] : named;
    });
  const classed = lineage(element)
    .slice(1, MOST_SCOPES)
    .flatMap((holder) =>
      byClass(holder)
        .slice(0, 1)
        .map((part): Locator => [part]),
    );
  return [...scopes, ...classed];
}

function byItemText(item: Element, element: Element): Locator[] {
  const role = item.getAttribute('role') ?? ITEM_ROLES[item.localName];
  const kind: LocatorPart =
    role && getRole(item) === role && !isInaccessible(item) ? { by: 'role', role } : (byClass(item)[0] ?? byTag(item));
  const texts = [item, ...elementsUnder(item)]
    .filter((each) => !element.contains(each) && !isControl(roleOf(each)) && !isMarked(each))
    .flatMap((each) =>
      [...each.childNodes].filter((node) => node.nodeType === 3).map((node) => normalise(node.nodeValue ?? '')),
    )
    .filter((text) => text !== '' && text.length <= LONGEST_NAME);
  return texts.slice(0, 3).map((text) => [kind, { by: 'hasText', text }]);
}

function byTestId(element: Element): LocatorPart[] {
  return TEST_ID_ATTRIBUTES.flatMap((name): LocatorPart[] => {
    const id = element.getAttribute(name);
    if (!id || !isServed(id)) return [];
    return [name === 'data-testid' ? { by: 'testId', id } : { by: 'css', selector: attributeSelector(name, id) }];
  });
}

/** The live app shows the true text where a replay shows a stand-in. */
const showsMarkedText = (element: Element): boolean =>
  !element.matches('input, textarea') && (isMarked(element) || element.querySelector(MARKED) !== null);

function byWhatIsSeen(element: Element): LocatorPart[] {
  if (showsMarkedText(element)) return [];
  const both = (by: 'label' | 'placeholder' | 'text', text: string): LocatorPart[] =>
    text !== '' && text.length < LONGEST_NAME ? [false, true].map((exact) => ({ by, text, exact })) : [];
  const isField = element.matches('input, textarea, select');
  const hasOwnLabel =
    element.hasAttribute('aria-label') ||
    [...((element as HTMLInputElement).labels ?? [])].some(
      (label) => normalise(fullTextOf(label)) === labelOf(element),
    );
  return [
    ...byRole(element),
    ...both('label', hasOwnLabel ? normalise(labelOf(element)) : ''),
    ...both('placeholder', normalise(element.getAttribute('placeholder') ?? '')),
    ...both('text', isField || nameOf(element) === '' ? '' : normalise(fullTextOf(element))),
  ];
}

/** By name only where two ways of computing it agree, which leaves out the cases that engines differ on. */
function byRole(element: Element): LocatorPart[] {
  const role = getRole(element);
  const isHidden =
    lineage(element, shownParentOf).some((each) => each.getAttribute('aria-hidden') === 'true') ||
    isInaccessible(element);
  if (!role || !SURE_ROLE.test(role) || isHidden || element.matches('input[type=password], input[type=file], summary'))
    return [];
  if (showsMarkedText(element)) return [];
  const name = accessibleNameOf(element);
  if (name === '') return nameOf(element) === '' && !isLasting(idOf(element)) ? [{ by: 'role', role }] : [];
  return name === nameOf(element) && name.length < LONGEST_NAME
    ? [false, true].map((exact) => ({ by: 'role', role, name, exact }))
    : [];
}

function byKey(element: Element): LocatorPart[] {
  const [id, name] = [idOf(element), element.getAttribute('name')];
  const selectors = [
    isLasting(id) && `#${CSS.escape(id)}`,
    isLasting(name ?? '') && element.localName + attributeSelector('name', name ?? ''),
  ];
  return selectors.flatMap((selector) => (selector ? [{ by: 'css', selector }] : []));
}

/** Ends with the bare tag. */
function byStructure(element: Element): LocatorPart[] {
  const isPlain = (value: string): boolean => /^[a-z_\-/#. ]*\d{0,2}$/i.test(value) && value !== '' && isServed(value);
  const attributes = [...element.attributes].filter(
    ({ name, value }) => /^(href|type|title|for|data-[a-z-]+)$/.test(name) && isPlain(value),
  );
  const id = idOf(element);
  return [
    ...byClass(element),
    ...attributes.map(({ name, value }): LocatorPart => ({
      by: 'css',
      selector: element.localName + attributeSelector(name, value),
    })),
    ...(isPlain(id) ? [{ by: 'css' as const, selector: `#${CSS.escape(id)}` }] : []),
    byTag(element),
  ];
}

function byClass(element: Element): LocatorPart[] {
  const isWritten = (name: string): boolean =>
    /^[a-z]+\d?([_-]+[a-z]+|[A-Z][a-z]+)*$/i.test(name) && !/^(css|sc|jsx|svelte)-/.test(name);
  const isState = (name: string): boolean => STATE_CLASS.test(name) && name !== element.classList[0];
  return [...element.classList]
    .filter((name) => isWritten(name) && !isState(name) && isServed(name))
    .slice(0, 3)
    .map((name) => ({ by: 'css', selector: `.${name}` }));
}

const byTag = (element: Element): LocatorPart => ({ by: 'css', selector: CSS.escape(element.localName) });

const attributeSelector = (name: string, value: string): string =>
  `[${name}="${value.replace(/["\\\n]/g, (character) => CSS.escape(character))}"]`;
