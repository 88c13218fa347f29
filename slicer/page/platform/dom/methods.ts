// Calls of the methods of a node.
import { isQuestion, shallow, stateOf } from '../../builtins/unknown.ts';
import { join } from '../../graph/join.ts';
import type { Label } from '../../graph/log.ts';
import { noteEffect } from '../../graph/slots.ts';
import { type Call, joinOf, proceed } from '../../language/calls.ts';
import { labelOfContents } from '../../language/members.ts';
import { labelled } from '../../language/register.ts';
import { shadowOf } from '../../language/shadows.ts';
import { byWord, isObject } from '../../primordials.ts';
import { isInDocument } from './nodes.ts';
import { operate } from '../operations.ts';
import { collectMutations } from './mutations.ts';
import { attribute, classesIn, classToken, latestChange } from './parts.ts';
import { changeRest, layout, lookAt } from './properties.ts';
import { labelOfChildren, labelOfLooks, labelOfPart, labelOfPlace, labelOfSubtree } from './searches.ts';
import { labelOfLosses, labelOfMatch, namesIn } from './selectors.ts';

/** Gives the label of the result. */
type Reader = (call: Call, node: Node, result: unknown) => Label;

/** Of a longer list of matches, the rest counts as the latest change anywhere. */
const MOST_MATCHES = 100;

export const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

function namesAskedFor({ name, args }: Call): string[] {
  const text = textOf(args[0]);
  if (name === 'getElementById') return [`#${text}`];
  if (name === 'getElementsByName') return [attribute('name')];
  return name === 'getElementsByClassName' ? classesIn(text).map(classToken) : namesIn(text);
}

const findOne: Reader = (call, _, found) =>
  found ? labelOfMatch(found as Node, namesAskedFor(call), call.site) : labelOfLosses(namesAskedFor(call), call.site);

const findAll: Reader = (call, _, result) => {
  const [found, names] = [result as ArrayLike<Node>, namesAskedFor(call)];
  let label = join(labelOfLosses(names, call.site), found.length > MOST_MATCHES ? latestChange : 0);
  for (let index = 0; index < found.length && index < MOST_MATCHES; index += 1) {
    const match = labelOfMatch(found[index] as Node, names, call.site);
    if (match) shadowOf(found)[index] = match;
    label = join(label, match);
  }
  return label;
};

const placeOfArgument: Reader = ({ args: [other], site }) => (isObject(other) ? labelOfPlace(other as Node, site) : 0);

const READERS = byWord<Reader>([
  ['querySelector getElementById', findOne],
  ['querySelectorAll getElementsByTagName getElementsByClassName getElementsByName', findAll],
  ['matches webkitMatchesSelector closest', (call, node) => labelOfMatch(node, namesAskedFor(call), call.site)],
  [
    'getAttribute hasAttribute getAttributeNode',
    ({ args, site }, node) => labelOfPart(node, attribute(textOf(args[0]).toLowerCase()), site),
  ],
  ['getAttributeNS hasAttributeNS', ({ args, site }, node) => labelOfPart(node, attribute(textOf(args[1])), site)],
  ['contains compareDocumentPosition', placeOfArgument],
  ['hasChildNodes', ({ site }, node) => labelOfChildren(node, site)],
  ['getRootNode', ({ site }, node) => labelOfPlace(node, site)],
  ['getBoundingClientRect getClientRects checkVisibility', ({ site }, node) => layout(node, site, '')],
  ['elementFromPoint', ({ site }, _, found) => (found ? labelOfPlace(found as Node, site) : 0)],
  ['getContext getSelection', () => 0],
  ['toDataURL toBlob', ({ site }, canvas) => stateOf(canvas, site)],
]);

/** The observer, the listeners or the focus see all that these do. */
const OBSERVED = byWord([
  ['appendChild insertBefore removeChild replaceChild append prepend before after remove replaceWith', true],
  ['replaceChildren insertAdjacentHTML insertAdjacentElement insertAdjacentText moveBefore', true],
  ['setAttribute setAttributeNS removeAttribute removeAttributeNS toggleAttribute', true],
  ['focus blur click dispatchEvent', true],
]);

/** A node that is in the document needs only to be there, whatever its attributes. */
function labelOfGiven({ args, pairs, site }: Call): Label {
  let label = joinOf(pairs);
  for (let index = 0; index < args.length; index += 1) {
    const value = args[index];
    if (typeof value !== 'object' || value === null) continue;
    label = join(label, isInDocument(value) ? labelOfPlace(value, site) : labelOfContents(value, site));
  }
  return label;
}

export function callMethod(call: Call, node: Node): unknown {
  const { name, selfLabel, site } = call;
  if (name.startsWith('create')) return shallow(call);
  lookAt(node, site);
  const reader = READERS[name];
  if (reader || isQuestion(name)) {
    const result = proceed(call);
    const label = reader ? reader(call, node, result) : labelOfSubtree(node, '#@%', site);
    return labelled(result, join(label, join(selfLabel, joinOf(call.pairs))));
  }
  const data = labelOfGiven(call);
  if (!name.endsWith('EventListener') && !(OBSERVED[name] && node.isConnected)) changeRest(node, { data, site });
  return labelled(change(call, data), join(selfLabel, joinOf(call.pairs)));
}

export function change(call: Call, data: Label): unknown {
  noteEffect();
  const result = operate(call, data);
  collectMutations();
  return result;
}

export function getComputedStyle(call: Call): unknown {
  const result = proceed(call);
  const element = call.args[0] as Element;
  lookAt(element, call.site);
  return labelled(result, join(joinOf(call.pairs), labelOfLooks(element, call.site)));
}
