// Finds the element that a recorded description means, in a page that dropped steps have changed.
import { describe, idOf, pathOf, type Target, testIdOf } from '../../../recorder-js/src/targets/describe.ts';
import { isControl, isWordy, nameOf } from '../../../recorder-js/src/targets/naming.ts';
import { elementsUnder } from '../../../recorder-js/src/targets/tree.ts';
import { isLasting } from './vocabulary.ts';

/** A trace leaves out the fields that are empty. */
export type StoredTarget = Partial<Omit<Target, 'frame'>> & { frame?: StoredTarget };

export interface Found {
  element: Element;
  /** It is only like the recorded element: of its kind, and in its place. */
  isStandIn: boolean;
}

/** Describing an element reads text around it, so only this many of the likeliest are described. */
const MOST_CANDIDATES = 400;
const NOTHING: Target = {
  tag: '',
  role: '',
  name: '',
  id: '',
  testId: '',
  classes: [],
  attributes: {},
  within: [],
  path: '',
  disabled: false,
};

interface Candidate {
  element: Element;
  seen: Target;
}

export function find(stored: StoredTarget, acceptsStandIn: boolean): Found | undefined {
  const wanted = { ...NOTHING, ...stored, frame: undefined };
  const frame = stored.frame && find(stored.frame, true);
  const root = stored.frame ? (frame?.element as HTMLIFrameElement | undefined)?.contentDocument : document;
  if (!root) return undefined;
  if (wanted.tag === 'html' || wanted.tag === 'body') {
    const element = root.querySelector(wanted.tag);
    return element ? { element, isStandIn: false } : undefined;
  }
  const candidates = candidatesFor(wanted, root);
  const same = best(wanted, sameElements(wanted, candidates));
  if (same) return { element: same, isStandIn: false };
  const alike = acceptsStandIn
    ? best(
        wanted,
        candidates.filter(({ seen }) => canStandIn(wanted, seen)),
      )
    : undefined;
  return alike && { element: alike, isStandIn: true };
}

function candidatesFor(wanted: Target, root: Document): Candidate[] {
  const all = elementsUnder(root).filter((element) => element.localName === wanted.tag);
  // Whether a random id had a digit must not decide whether an element has the recorded name.
  const isGenerated = (id: string): boolean => id !== '' && !isLasting(id);
  const nameAsRecorded = (element: Element): string =>
    isGenerated(wanted.id) && isGenerated(idOf(element)) ? nameOf(element, isWordy(wanted.id)) : nameOf(element);
  const likelihood = (element: Element): number =>
    Number(wanted.id !== '' && idOf(element) === wanted.id) * 4 +
    Number(wanted.testId !== '' && testIdOf(element) === wanted.testId) * 2 +
    Number(wanted.classes.length > 0 && element.classList[0] === wanted.classes[0]) +
    Number(nameAsRecorded(element) === wanted.name) * 2;
  const placed = elementAt(root, wanted.path);
  const likely = all.map((element) => ({ element, likelihood: element === placed ? Infinity : likelihood(element) }));
  return likely
    .filter((each) => each.likelihood > 0)
    .toSorted((one, other) => other.likelihood - one.likelihood)
    .slice(0, MOST_CANDIDATES)
    .map(({ element }) => ({ element, seen: { ...describe(element), name: nameAsRecorded(element) } }));
}

function elementAt(root: Document, path: string): Element | undefined {
  let element: Element | undefined = root.documentElement;
  for (const [, shadow, tag, index] of path.matchAll(/(#?)([^/]+):(\d+)/g)) {
    const parent: ParentNode | null | undefined = shadow ? element?.shadowRoot : element;
    element = [...(parent?.children ?? [])].filter((child) => child.localName === tag)[Number(index)];
  }
  return element && pathOf(element) === path ? element : undefined;
}

/** The candidates that the surest evidence there is says are the recorded element. */
function sameElements(wanted: Target, all: Candidate[]): Candidate[] {
  // Another build may give an element a role, and it is the same while its id, name and place are.
  const withNewRole = all.filter(
    ({ seen }) =>
      seen.role !== wanted.role &&
      wanted.id !== '' &&
      seen.id === wanted.id &&
      seen.name === wanted.name &&
      seen.path === wanted.path &&
      isInSameItem(wanted, seen),
  );
  if (withNewRole.length > 0) return withNewRole;
  const candidates = all.filter(({ seen }) => seen.role === wanted.role && !contradicts(wanted, seen));
  const inSameItem = candidates.filter(({ seen }) => isInSameItem(wanted, seen));

  const byId = candidates.filter(({ seen }) => isLasting(wanted.id) && seen.id === wanted.id);
  if (byId.length === 1 && (!wanted.item || byId[0]?.seen.name === wanted.name)) return byId;
  const keyed = inSameItem.filter(
    ({ seen }) => (wanted.testId !== '' && seen.testId === wanted.testId) || byId.some((each) => each.seen === seen),
  );
  const keyedAndNamed = keyed.filter(({ seen }) => seen.name === wanted.name);
  if (keyedAndNamed.length > 0) return keyedAndNamed;
  // Rows share a test id, and then only their text tells them apart.
  if (keyed.length === 1 && (byId.length === 1 || isControl(wanted.role))) return keyed;

  if (wanted.name !== '') {
    const named = inSameItem.filter(({ seen }) => seen.name === wanted.name);
    if (named.length > 0) return named;
    // Text that occurs once is itself what tells its row from the others. The text of a control is not.
    const anywhere = candidates.filter(({ seen }) => seen.name === wanted.name);
    if (anywhere.length === 1 && !isControl(wanted.role)) return anywhere;
  }

  // No name, or one that has changed, as "Pin" does to "Unpin": it takes the same kind in the same surroundings.
  const alike = inSameItem.filter(({ seen }) => isSameKind(wanted, seen) && anchorOf(seen) === anchorOf(wanted));
  if (wanted.name === '') {
    const unnamed = alike.filter(({ seen }) => seen.name === '');
    return unnamed.length === 1
      ? unnamed
      : alike.filter(({ seen }) => seen.path === wanted.path || (wanted.id !== '' && seen.id === wanted.id));
  }
  const isToldByItem =
    wanted.item !== undefined && (isLasting(wanted.item.key) || wanted.item.text.length > wanted.name.length);
  const isOnlyCounted = (seen: Target): boolean =>
    seen.path === wanted.path && isControl(wanted.role) && withoutDigits(seen.name) === withoutDigits(wanted.name);
  return alike.length === 1
    ? alike.filter(({ seen }) => (isToldByItem && wanted.classes.length > 0) || isOnlyCounted(seen))
    : [];
}

function contradicts(wanted: Target, seen: Target): boolean {
  const differs = (one = '', other = ''): boolean => isLasting(one) && isLasting(other) && one !== other;
  // A server can make up an id for each answer, so the same name in the same place outweighs it.
  const idDiffers =
    differs(wanted.id, seen.id) && !(wanted.name !== '' && wanted.name === seen.name && wanted.path === seen.path);
  return (
    idDiffers || differs(wanted.testId, seen.testId) || differs(wanted.attributes['name'], seen.attributes['name'])
  );
}

/** An element that was alone when it was recorded has no item, and may have one now. */
function isInSameItem({ item: wanted }: Target, { item: seen, within }: Target): boolean {
  if (!wanted) return true;
  if (isLasting(wanted.key) && within.includes(wanted.key))
    return seen?.text === wanted.text || !isLasting(seen?.key) || seen.key === wanted.key;
  return seen?.text === wanted.text;
}

const isSameKind = (wanted: Target, seen: Target): boolean =>
  seen.role === wanted.role &&
  (wanted.classes.length === 0 || seen.classes.length === 0 || overlap(wanted.classes, seen.classes) > 0) &&
  (wanted.attributes['type'] === seen.attributes['type'] || wanted.role === 'textbox');

function canStandIn(wanted: Target, seen: Target): boolean {
  if (!isSameKind(wanted, seen) || contradicts(wanted, seen)) return false;
  const isLookalike = seen.name === wanted.name && (wanted.name !== '' || wanted.classes.length > 0);
  return isLookalike || seen.path === wanted.path || (wanted.id !== '' && seen.id === wanted.id);
}

/** Among equals in identity, the one that is shown and has most in common with the recorded one. */
function best(wanted: Target, candidates: Candidate[]): Element | undefined {
  const pairs = (target: Target): string[] => Object.entries(target.attributes).map(String);
  const steps = (target: Target): string[] => target.path.split('/').map((step, depth) => `${depth} ${step}`);
  const score = ({ element, seen }: Candidate): number =>
    Number(element.checkVisibility({ visibilityProperty: true })) * 2.5 +
    Number(seen.name === wanted.name) * 3 +
    Number(seen.item?.text === wanted.item?.text) * 2 +
    Number(seen.path === wanted.path) +
    Number(seen.id === wanted.id) +
    Number(anchorOf(seen) === anchorOf(wanted)) * 3 +
    overlap(wanted.within, seen.within) * 2 +
    overlap(wanted.classes, seen.classes) * 2 +
    overlap(pairs(wanted), pairs(seen)) * 2 +
    overlap(steps(wanted), steps(seen));
  const scored = candidates.map((candidate) => ({ element: candidate.element, score: score(candidate) }));
  return scored.toSorted((one, other) => other.score - one.score)[0]?.element;
}

const anchorOf = (target: Target): string | undefined => target.within.find(isLasting);

const withoutDigits = (text: string): string => text.replace(/\d+/g, '');

/** From 0, with nothing in common, to 1. */
function overlap(one: string[], other: string[]): number {
  const size = Math.max(one.length, other.length);
  return size === 0 ? 1 : one.filter((each) => other.includes(each)).length / size;
}
