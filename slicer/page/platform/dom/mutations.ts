// Table 2's writes. An observer reports them, so that every API that changes the tree is covered, known or not.
import { isBlank, isLoading } from '../../graph/events.ts';
import { UNKNOWN } from '../../graph/prints.ts';
import type { Origin } from '../../graph/slots.ts';
import { detached, newWeakMap } from '../../primordials.ts';
import { latestOperation } from '../operations.ts';
import { attribute, classesIn, classToken, LOSS, PLACE, TEXT, writePart } from './parts.ts';
import { forgetPlaces } from './searches.ts';
import { noteLoss, noteRemoval } from './selectors.ts';

const EVERYTHING = { attributeOldValue: true, characterDataOldValue: true, childList: true, subtree: true };
const NO_PARENT = 0;

const numbers = newWeakMap<Node, number>();
let nodes = 0;
let observer: MutationObserver | undefined;
let takeRecords: (observer: MutationObserver) => MutationRecord[];

export function observe(root: Node): void {
  takeRecords ??= detached<MutationObserver, [], MutationRecord[]>(MutationObserver.prototype.takeRecords);
  (observer ??= new MutationObserver(noteAll)).observe(root, EVERYTHING);
}

/** Gives the changes so far to the latest operation. */
export function collectMutations(): void {
  if (observer) noteAll(takeRecords(observer));
}

function noteAll(records: MutationRecord[]): void {
  if (records.length === 0 || isBlank) return;
  const origin = latestOperation();
  if (isLoading && origin.data === 0) return;
  for (const record of records) {
    if (record.type === 'attributes') noteAttribute(record, origin);
    else if (record.type === 'childList') noteChildren(record, origin);
    else writePart(record.target, TEXT, record.oldValue, record.target.nodeValue, origin);
  }
}

function noteAttribute({ target, attributeName, attributeNamespace, oldValue }: MutationRecord, origin: Origin): void {
  const name = attributeName as string;
  const value = (target as Element).getAttributeNS(attributeNamespace, name);
  writePart(target, attribute(name), oldValue, value, origin);
  if (value === oldValue) return;
  if (name !== 'class') {
    if (oldValue !== null && name !== 'style') noteLoss(name === 'id' ? `#${oldValue}` : attribute(name), origin);
    return;
  }
  const [before, after] = [classesIn(oldValue), classesIn(value)];
  for (const token of after) if (!before.includes(token)) writePart(target, classToken(token), false, true, origin);
  for (const token of before) {
    if (after.includes(token)) continue;
    writePart(target, classToken(token), true, false, origin);
    noteLoss(classToken(token), origin);
  }
}

function noteChildren({ target, addedNodes, removedNodes }: MutationRecord, origin: Origin): void {
  forgetPlaces();
  let parent = numbers.get(target);
  if (parent === undefined) numbers.set(target, (parent = ++nodes));
  if (removedNodes.length > 0) writePart(target, LOSS, NO_PARENT, UNKNOWN, origin);
  for (const node of removedNodes) {
    writePart(node, PLACE, parent, NO_PARENT, origin);
    if (node.nodeType === Node.ELEMENT_NODE) noteRemoval(node as Element, origin);
  }
  for (const node of addedNodes) writePart(node, PLACE, NO_PARENT, parent, origin);
}
