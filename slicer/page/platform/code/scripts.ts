// Script elements that the page makes. The browser takes a script's text or address as it enters the document, so it
// holds the rewritten one for that moment only.
import { wrap } from '../../../../recorder-js/src/patching.ts';
import type { Goal } from '../../driver.ts';
import { apply, getOwnPropertyDescriptor, newWeakMap, wordsOf } from '../../primordials.ts';
import { connectionOf } from '../dom/nodes.ts';
import { standInFor } from './addresses.ts';
import { remade } from './made.ts';

type Undo = () => void;

const INSERTIONS = wordsOf(
  'appendChild insertBefore replaceChild append prepend replaceChildren before after replaceWith ' +
    'insertAdjacentElement insertNode',
);
const TEXTS = wordsOf('text textContent innerText innerHTML');

/** The browser runs no script twice. */
const started = newWeakMap<Node, true>();

function goalOf({ type }: HTMLScriptElement): Exclude<Goal, 'eval'> | undefined {
  const name = type.trim().toLowerCase();
  if (name === 'module') return name;
  return name === '' || name.endsWith('javascript') || name.endsWith('ecmascript') ? 'script' : undefined;
}

function disguise(global: typeof globalThis, script: HTMLScriptElement): Undo | undefined {
  const goal = goalOf(script);
  const address = script.getAttribute('src');
  const source = script.text;
  if (!goal || started.has(script) || (address === null && source === '')) return undefined;
  started.set(script, true);
  if (address !== null) {
    const standIn = standInFor(global, address, goal, script.integrity);
    if (standIn === address) return undefined;
    script.setAttribute('src', standIn);
    return () => script.setAttribute('src', address);
  }
  const text = remade(global, goal, source);
  if (text === undefined) return undefined;
  const parts = Array.from(script.childNodes).filter((node) => node.nodeType === Node.TEXT_NODE) as Text[];
  const originals = parts.map((part) => part.data);
  parts.forEach((part, index) => (part.data = index === 0 ? text : ''));
  return () => parts.forEach((part, index) => (part.data = originals[index] as string));
}

const isScript = (node: Node): node is HTMLScriptElement => node.nodeName === 'SCRIPT';

function scriptsIn(given: unknown): HTMLScriptElement[] {
  const node = given as Element;
  if (connectionOf(given) !== false) return [];
  return isScript(node) ? [node] : node.firstElementChild ? Array.from(node.querySelectorAll('script')) : [];
}

/** An empty script that is in the document runs as soon as it is given something to run. */
const isWaiting = (node: Node): node is HTMLScriptElement =>
  isScript(node) &&
  node.isConnected &&
  !!goalOf(node) &&
  !started.has(node) &&
  !node.hasAttribute('src') &&
  node.text === '';

/** Makes the change outside the document, and puts the script back disguised. */
function fill(script: HTMLScriptElement, change: () => unknown): unknown {
  const { parentNode, nextSibling } = script;
  script.remove();
  try {
    return change();
  } finally {
    parentNode?.insertBefore(script, nextSibling);
  }
}

function insert(global: typeof globalThis, call: () => unknown, args: unknown[], receiver: Node | Range): unknown {
  const place = ((receiver as Range).startContainer ?? receiver) as Node;
  if (!place.isConnected) return call();
  const undos = args.flatMap(scriptsIn).map((script) => disguise(global, script));
  try {
    return call();
  } finally {
    for (const undo of undos) undo?.();
  }
}

export function followScripts(global: typeof globalThis): void {
  const { Node, Element, Document, DocumentFragment, CharacterData, Range, HTMLElement, HTMLScriptElement } = global;
  for (const { prototype } of [Node, Element, Document, DocumentFragment, CharacterData, Range])
    for (const name of INSERTIONS.filter((name) => Object.hasOwn(prototype, name)))
      wrap(prototype as Node, name as 'appendChild', (call, args, self) => {
        if (!self) return call(...args);
        if (name.startsWith('append') && isWaiting(self)) return fill(self, () => call(...args));
        return insert(global, () => call(...args), args, self);
      });

  for (const key of [...TEXTS, 'src']) {
    const owners = [HTMLScriptElement, HTMLElement, Element, Node];
    const original = owners.map(({ prototype }) => getOwnPropertyDescriptor(prototype, key)).find(Boolean);
    Object.defineProperty(HTMLScriptElement.prototype, key, {
      ...original,
      set(this: HTMLScriptElement, value: unknown) {
        const change = (): unknown => apply(original?.set as () => void, this, [value]);
        if (!isWaiting(this)) change();
        else if (key === 'src')
          apply(original?.set as () => void, this, [standInFor(global, value, goalOf(this) ?? 'script')]);
        else fill(this, change);
      },
    });
  }
}
