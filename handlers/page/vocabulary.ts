// The words by which code shows that it was written for this page: ids, texts, and the values of attributes.
import { elementsUnder } from '../../recorder-js/src/targets/tree.ts';

/** Libraries set these themselves, to values that they therefore know. */
const SET_BY_LIBRARIES = /^(class|style|role|type|src|rel|charset|xmlns|aria-.*)$/;

export function wordsOfPage(): Set<string> {
  const words = new Set<string>();
  for (const element of elementsUnder(document)) {
    if (element.matches('script, style')) continue;
    if (element.localName.includes('-')) words.add(element.localName);
    if (element.id) words.add(`#${element.id}`);
    for (const { name, value } of element.attributes) {
      if (SET_BY_LIBRARIES.test(name)) continue;
      words.add(value.trim());
      // An expression or an action names the app's functions.
      if (name !== 'href') for (const word of value.match(/[\p{L}_$][\p{L}\d_$]+/gu) ?? []) words.add(word);
    }
    for (const node of element.childNodes) if (node.nodeType === Node.TEXT_NODE) words.add(node.nodeValue?.trim() ?? '');
  }
  const isOfPlatform = platformTest();
  return new Set([...words].filter((word) => /\p{L}/u.test(word) && !isOfPlatform(word)));
}

/** Any library may hold the names of the platform's properties, events and elements. */
function platformTest(): (word: string) => boolean {
  const owners = [HTMLInputElement, HTMLAnchorElement, HTMLFormElement, Document, Array, String, Map, KeyboardEvent];
  const { style } = document.documentElement;
  return (word) =>
    /^[a-z]+$/i.test(word) &&
    (/^(true|false|null|undefined|object|string|number|function|this|event|default|root|app)$/.test(word) ||
      owners.some(({ prototype }) => word in prototype || `on${word}` in prototype) ||
      word in style ||
      (word === word.toLowerCase() && !(document.createElement(word) instanceof HTMLUnknownElement)));
}
