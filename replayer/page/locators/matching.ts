// What a Playwright locator would match. Mirrors `LocatorPart` in `trace/src/format/target.rs`.
// Where Playwright's rules are subtler than these, these match more, so that a locator found unique here is unique there.
import { computeAccessibleName, getRole, isInaccessible } from 'dom-accessibility-api';
import { labelOf, nameOf, roleOf } from '../../../recorder-js/src/targets/naming.ts';
import { elementsUnder, isElement, normalise } from '../../../recorder-js/src/targets/tree.ts';

export type LocatorPart =
  | { by: 'testId'; id: string }
  | { by: 'role'; role: string; name?: string; exact?: boolean }
  | { by: 'label' | 'placeholder' | 'text'; text: string; exact: boolean }
  | { by: 'css'; selector: string }
  | { by: 'hasText'; text: string }
  | { by: 'nth'; index: number }
  | { by: 'frame' };

export function matchesOf(root: Document, parts: LocatorPart[]): Element[] {
  let scopes: (Document | Element)[] = [root];
  for (const part of parts) {
    if (part.by === 'nth') scopes = scopes.slice(part.index, part.index + 1);
    else if (part.by === 'hasText') scopes = scopes.filter((scope) => fits(fullTextOf(scope), part.text, false));
    else
      scopes = [...new Set(scopes.flatMap((scope) => elementsUnder(scope)))].filter((element) =>
        matches(element, part),
      );
  }
  return scopes.filter(isElement);
}

export const accessibleNameOf = (element: Element): string =>
  normalise(computeAccessibleName(element, { computedStyleSupportsPseudoElements: true }));

/** All the text of a node as Playwright reads it: hidden text and that of its shadow tree too. */
export function fullTextOf(node: Node): string {
  if (node.nodeType === 3) return node.nodeValue ?? '';
  if (isElement(node) && /^(script|style|noscript|head)$/.test(node.localName)) return '';
  if (isElement(node) && node.matches('input[type=submit], input[type=button]'))
    return (node as HTMLInputElement).value;
  const shadow = isElement(node) && node.shadowRoot ? fullTextOf(node.shadowRoot) : '';
  return Array.from(node.childNodes, fullTextOf).join('') + shadow;
}

function matches(element: Element, part: LocatorPart): boolean {
  switch (part.by) {
    case 'testId':
      return element.getAttribute('data-testid') === part.id;
    case 'css':
      return element.matches(part.selector);
    case 'placeholder':
      return fits(element.getAttribute('placeholder') ?? '', part.text, part.exact);
    case 'label':
      return fits(labelOf(element), part.text, part.exact);
    case 'text': {
      const holds = (each: Element): boolean => fits(fullTextOf(each), part.text, part.exact);
      return holds(element) && ![...element.children, ...(element.shadowRoot?.children ?? [])].some(holds);
    }
    case 'role': {
      const { role, name, exact = false } = part;
      if ((getRole(element) !== role && roleOf(element) !== role) || isInaccessible(element)) return false;
      return name === undefined || [accessibleNameOf(element), nameOf(element)].some((each) => fits(each, name, exact));
    }
    default:
      return false;
  }
}

const fits = (text: string, wanted: string, exact: boolean): boolean =>
  exact ? normalise(text) === wanted : normalise(text).toLowerCase().includes(wanted.toLowerCase());
