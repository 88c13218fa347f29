// The words by which code shows that it was written for this page: ids, texts, and the values of attributes.
import { elementsUnder } from '../../recorder-js/src/targets/tree.ts';

/** Libraries set these themselves, to values that they therefore know. */
const SET_BY_LIBRARIES = /^(class|style|role|type|src|rel|charset|xmlns|aria-.*)$/;
/** An expression or an action names the app's functions. Its keys, and names with `$`, are the library's. */
const NAMES = /(?<![\p{L}\d_$])[\p{L}_][\p{L}\d_]+(?![\p{L}\d_]|\s*:)/gu;

export function wordsOfPage(): Set<string> {
  const words = new Set<string>();
  for (const element of elementsUnder(document)) {
    if (element.localName === 'script' || element.localName === 'style') continue;
    if (element.localName.includes('-')) words.add(element.localName);
    if (element.id) words.add(`#${element.id}`);
    for (const name of element.getAttributeNames()) {
      const value = element.getAttribute(name)?.trim() ?? '';
      if (name === 'class') for (const one of value.split(' ')) words.add(`.${one}`);
      if (SET_BY_LIBRARIES.test(name) || words.has(value)) continue;
      words.add(value);
      if (name !== 'href') for (const word of value.match(NAMES) ?? []) words.add(word);
    }
    for (let node = element.firstChild; node; node = node.nextSibling)
      if (node.nodeType === Node.TEXT_NODE) words.add(node.nodeValue?.trim() ?? '');
  }
  const isOfPlatform = platformTest();
  return new Set([...words].filter((word) => word.length > 2 && /\p{L}/u.test(word) && !isOfPlatform(word)));
}

/** Any library may hold the names of the platform's properties, events and elements. */
function platformTest(): (word: string) => boolean {
  const owners = [
    HTMLInputElement,
    HTMLAnchorElement,
    HTMLFormElement,
    Document,
    Array,
    String,
    Map,
    Set,
    Promise,
    KeyboardEvent,
  ];
  const { style } = document.documentElement;
  return (word) =>
    /^[a-z]+$/i.test(word) &&
    (/^(true|false|null|undefined|object|string|number|function|this|event|default|root|app)$/.test(word) ||
      owners.some(({ prototype }) => word in prototype || `on${word}` in prototype) ||
      word in style ||
      (word === word.toLowerCase() && !(document.createElement(word) instanceof HTMLUnknownElement)));
}
