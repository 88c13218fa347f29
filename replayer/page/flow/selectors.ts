// The selectors of DevTools Recorder flows: CSS, `aria/`, `text/`, `xpath/` and `pierce/`.
import { getRole, isInaccessible } from 'dom-accessibility-api';
import { roleOf } from '../../../recorder-js/src/targets/naming.ts';
import { elementsUnder, isElement, normalise } from '../../../recorder-js/src/targets/tree.ts';
import { accessibleNameOf, fullTextOf } from '../locators/matching.ts';

type Scope = Document | Element | ShadowRoot;

/** Each later part is looked for in the shadow tree of what the part before it found, or else under that. */
export function select(root: Document, parts: string[]): Element[] {
  let scopes: Scope[] = [root];
  let found: Element[] = [];
  for (const part of parts) {
    found = [...new Set(scopes.flatMap((scope) => selectPart(scope, part)))];
    scopes = found.flatMap((element) => (element.shadowRoot ? [element.shadowRoot, element] : [element]));
  }
  return found;
}

function selectPart(scope: Scope, part: string): Element[] {
  const [, kind, rest = ''] = /^(aria|text|xpath|pierce)\/(.*)$/s.exec(part) ?? [];
  switch (kind) {
    case 'aria':
      return byNameAndRole(scope, rest);
    case 'text':
      return innermost(elementsUnder(scope).filter((element) => shownTextOf(element).includes(rest)));
    case 'xpath':
      return byPath(scope, rest);
    case 'pierce':
      return elementsUnder(scope).filter((element) => element.matches(rest));
    default:
      return [...scope.querySelectorAll(part)];
  }
}

function byNameAndRole(scope: Scope, query: string): Element[] {
  const wanted: Record<string, string> = {};
  const name = query.replace(/\[\s*(name|role)\s*=\s*(["'])(.*?)\2\s*\]/g, (_, field: string, __, value: string) => {
    wanted[field] = value;
    return '';
  });
  const { role, name: wantedName = normalise(name) } = wanted;
  // Chrome's own names for these differ from ARIA's.
  const roles = [role, role === 'image' ? 'img' : role, role === 'generic' ? null : role];
  const fits = (element: Element): boolean =>
    (!role || roles.includes(getRole(element)) || roleOf(element) === role) &&
    (!wantedName || (element.localName !== 'label' && accessibleNameOf(element) === wantedName)) &&
    !isInaccessible(element);
  return innermost(elementsUnder(scope).filter(fits));
}

function byPath(scope: Scope, path: string): Element[] {
  const owner = scope.ownerDocument ?? (scope as Document);
  const found = owner.evaluate(path, scope, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
  return Array.from({ length: found.snapshotLength }, (_, index) => found.snapshotItem(index)).filter(isElement);
}

const shownTextOf = (element: Element): string =>
  element.matches('input:not([type=checkbox], [type=radio]), textarea')
    ? (element as HTMLInputElement).value
    : fullTextOf(element);

function innermost(elements: Element[]): Element[] {
  const parents = new Set<Node | null | undefined>(
    elements.map(({ parentNode }) => (parentNode as Partial<ShadowRoot> | null)?.host ?? parentNode),
  );
  return elements.filter((element) => !parents.has(element));
}
