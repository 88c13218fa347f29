// Where credentials are: in certain headers, and in values whose names say so. Mirrors `trace/src/secrets/finding.rs`.
import type { Header } from '../reports.ts';

const PASSWORD = 'passw(?:or)?d|passphrase|pwd';
/** The end of a name such as `access_token`, `clientSecret` or `X-Api-Key`. */
const NAME = `(?:token|secret|${PASSWORD}|(?:api|access|private)[-_]?key|jwt|authorization|credentials?|session[-_]?id|[cx]srf|signature|bearer)`;

const IS_SECRET_NAME = new RegExp(`${NAME}$`, 'i');
const IS_PASSWORD_NAME = new RegExp(`(?:${PASSWORD})$`, 'i');
const IS_LOGIN_COOKIE = new RegExp(`${NAME}|sess|sid$|auth|login|remember`, 'i');

// What follows a name in JSON or an object literal, also inside other JSON; in a query or a form; in a multipart body.
const TOKEN_IN_JSON = /\\?["']?\s*:\s*\\?["'](?:Bearer )?([^"'\\\s]+)\\?["']/y;
const ANY_IN_JSON = /"\s*:\s*(?:"((?:[^"\\]|\\.)*)"|([\d.]+))/y;
const IN_FORM = /=([^&#"'<>\s\\(]+)(?![^&#"'<>\s\\])/y;
const IN_PART = /"\r\n\r\n([^\r\n]+)/y;
const FIELD_BEFORE = /(?:^|[?&#;])[\w.%[\]-]*$/;
const WEB_TOKEN = /eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]{8,}/y;
const IN_AUTHORITY = /:\/\/[^/:@\s"']+:([^/@\s"']+)@/y;
/** How far from a name its field or tag is looked at. */
const REACH = 4096;

export interface Finds {
  addToken(token: string): void;
  addPassword(password: string): void;
}

/** Gives the function that looks through a text. It reads the text once, and looks closer only around each name. */
export function finderOf(privateNames: string[], finds: Finds): (text: string) => void {
  const own = privateNames.map((name) => `\\b${escaped(name)}`).join('|') || '(?!)';
  const signs = new RegExp(`(${own})(?![\\w-])|${NAME}(?![\\w-])|eyJ|://[^/:@\\s"']+:`, 'gi');
  return (text) => {
    for (const { 0: sign, 1: isPrivate, index } of text.matchAll(signs)) {
      const at = (pattern: RegExp, position = index + sign.length): string | undefined => {
        pattern.lastIndex = position;
        const found = pattern.exec(text);
        return found ? (found[1] ?? found[2] ?? found[0]) : undefined;
      };
      if (sign[0] === ':' || /^eyJ$/i.test(sign)) {
        finds.addToken(at(sign[0] === ':' ? IN_AUTHORITY : WEB_TOKEN, index) ?? '');
        continue;
      }
      const before = text.slice(Math.max(0, index - 80), index);
      const inForm = FIELD_BEFORE.test(before) ? at(IN_FORM) : undefined;
      const value = inForm ?? at(isPrivate ? ANY_IN_JSON : TOKEN_IN_JSON) ?? at(IN_PART) ?? inTag(text, index, before);
      if (!value || (!isPrivate && isLabel(value))) continue;
      if (isPrivate || (IS_PASSWORD_NAME.test(sign) && !isPlain(value)))
        finds.addPassword(decoded(value, value === inForm));
      else finds.addToken(value);
    }
  };
}

/** The value of a hidden field or a meta tag, whose `name` ends at the sign. */
function inTag(text: string, index: number, before: string): string | undefined {
  if (!/\bname=["']?[^"'<>\s]*$/.test(before)) return undefined;
  const opening = text
    .slice(Math.max(0, index - REACH), index)
    .split('<')
    .pop();
  const tag = `${opening}${text.slice(index, index + REACH).split('>')[0]}`;
  return /\b(?:value|content)=(?:"([^"]*)|'([^']*)|(\S+))/.exec(tag)?.slice(1).find(Boolean);
}

function decoded(value: string, isInForm: boolean): string {
  try {
    return isInForm ? decodeURIComponent(value.replaceAll('+', ' ')) : (JSON.parse(`"${value}"`) as string);
  } catch {
    return value;
  }
}

export const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

export const isSecretName = (name: string): boolean => IS_SECRET_NAME.test(name);

/** Whether a secret could be an ordinary word, name or number. */
export const isPlain = (secret: string): boolean =>
  secret.length < 6 || (secret.length < 12 && /^([a-z_\- ]+|\d+)$/i.test(secret));

/** A page's own words, as in `"password": "Passwort"` or `"type": "access_token"`. */
const isLabel = (value: string): boolean => isPlain(value) && (/^[A-Z][a-z]*$/.test(value) || isSecretName(value));

/** The secret of a cookie or an entry of storage. The page parses JSON, so only the secrets inside that may change. */
export const inEntry = ([name, value]: Header): string =>
  IS_LOGIN_COOKIE.test(name) && !/^([[{]|%7B|%5B)| /.test(value) ? value.replace(/^"|"$/g, '') : '';

export function inHeader([name, value]: Header): string {
  if (name === 'set-cookie') return inEntry(pairOf(value.split(';')[0] ?? ''));
  return isSecretName(name) || /-auth$/i.test(name) ? (value.split(' ').pop() ?? '') : '';
}

export const pairOf = (cookie: string): Header => [
  cookie.slice(0, Math.max(0, cookie.indexOf('='))),
  cookie.slice(cookie.indexOf('=') + 1),
];

/** The strings of an IndexedDB record, each with the name that it is stored under. */
export function inRecord(record: { json: string } | { devalue: string }): Header[] {
  const items = JSON.parse('json' in record ? record.json : record.devalue) as unknown[];
  // devalue keeps each value in a flat array, and objects hold indexes into it.
  const named = (item: unknown): unknown[][] =>
    Object.entries(Object(item) === item ? (item as object) : {}).map(([name, index]) => [
      name,
      items[index as number],
    ]);
  const entries = 'json' in record ? [items] : items.flatMap(named);
  return entries.filter((entry): entry is Header => entry.every((part) => typeof part === 'string'));
}
