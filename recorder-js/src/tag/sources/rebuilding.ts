// Writes a page's markup anew from what the parser built, without what scripts have done to it since.
//
// The browser delivers the parser's changes before it runs a script, and a script's own while that is still the
// current one. They are only kept here, and looked at if the page's bytes turn out not to be had.
import { maskText } from '../../masking.ts';
import { MARKED } from '../../targets/marks.ts';
import { textNodesIn } from '../secrets/marked.ts';

const PRIVATE_ATTRIBUTE = /^(value|title|alt|aria-label)$/;

interface Parser {
  ended: Promise<unknown>;
  html(): string;
  stop(): void;
}

export function followParser(): Parser {
  const root = document.documentElement;
  // It has no window, so what is copied into it neither loads nor runs.
  const inert = document.implementation.createHTMLDocument('');
  const copies = new Map<Node, Node>();
  const copyTree = (node: Node): Node => {
    const copy = inert.importNode(node, false);
    copies.set(node, copy);
    node.childNodes.forEach((child) => copy.appendChild(copyTree(child)));
    return copy;
  };
  const page = copyTree(root) as HTMLElement;
  let [parsed, scripted]: [MutationRecord[][], MutationRecord[][]] = [[], []];
  let isParsing = document.readyState === 'loading';

  const keep = (changes: MutationRecord[]): unknown =>
    (isParsing && !document.currentScript ? parsed : scripted).push(changes);
  const observer = new MutationObserver(keep);
  if (isParsing)
    observer.observe(root, { subtree: true, childList: true, attributeOldValue: true, characterDataOldValue: true });
  const ended = new Promise((resolve) => {
    const end = (): void => {
      keep(observer.takeRecords());
      resolve((isParsing = false));
    };
    if (isParsing) document.addEventListener('readystatechange', end, { once: true, capture: true });
    else end();
  });

  const html = (): string => {
    keep(observer.takeRecords());
    for (const change of parsed.flat()) repeat(change, copies, inert);
    // The parser sets no attribute of a node that is in the page.
    const ofTimers = parsed.flat().filter(({ type }) => type === 'attributes');
    for (const change of [...ofTimers, ...scripted.flat()].reverse()) undo(change, copies.get(change.target));
    page.querySelectorAll(MARKED).forEach(mask);
    return (document.doctype ? new XMLSerializer().serializeToString(document.doctype) : '') + page.outerHTML;
  };
  const stop = (): void => {
    observer.disconnect();
    copies.clear();
    [parsed, scripted] = [[], []];
  };
  return { ended, html, stop };
}

/** A timer can change the page between two of the parser's turns, but the parser only ever appends single nodes. */
function repeat(
  { target, addedNodes, removedNodes, nextSibling }: MutationRecord,
  copies: Map<Node, Node>,
  inert: Document,
): void {
  const [node, parent] = [addedNodes[0], copies.get(target)];
  const isAppended = addedNodes.length === 1 && removedNodes.length === 0 && !nextSibling;
  const isHeadClosed = target === document.head && copies.has(document.body);
  if (!node || !parent || !isAppended || isHeadClosed) return;
  const copy = copies.get(node) ?? inert.importNode(node, node.nodeName === 'TEMPLATE');
  // The browser empties the attribute, so that styles cannot read it.
  if ((node as HTMLElement).nonce) (copy as Element).setAttribute('nonce', (node as HTMLElement).nonce);
  copies.set(node, copy);
  if (!copy.contains(parent)) parent.appendChild(copy);
}

function undo({ type, attributeName, attributeNamespace, oldValue }: MutationRecord, copy: Node | undefined): void {
  if (!copy) return;
  if (type === 'characterData') copy.nodeValue = oldValue;
  if (!attributeName || attributeName === 'nonce') return;
  try {
    if (oldValue === null) (copy as Element).removeAttributeNS(attributeNamespace, attributeName);
    else if (attributeNamespace) (copy as Element).setAttributeNS(attributeNamespace, attributeName, oldValue);
    else (copy as Element).setAttribute(attributeName, oldValue);
  } catch {
    // Markup allows names that scripts cannot set, such as `@click`.
  }
}

function mask(element: Element): void {
  for (const node of textNodesIn(element)) node.data = node.data.replace(/\S+/g, maskText);
  for (const each of [element, ...element.querySelectorAll(':not(option, [type=radio], [type=checkbox])')]) {
    for (const attribute of each.attributes)
      if (PRIVATE_ATTRIBUTE.test(attribute.name)) attribute.value = maskText(attribute.value);
  }
}
