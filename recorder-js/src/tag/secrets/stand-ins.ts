// What a secret is replaced by. Mirrors `trace/src/secrets/stand_in.rs`.
import { mix } from '../../nondeterminism/causes.ts';
import { bytesAsText } from '../bytes.ts';

const RANGES = ['abcdef', 'ghijklmnopqrstuvwxyz', 'ABCDEF', 'GHIJKLMNOPQRSTUVWXYZ', '123456789'];

/** 32 bits, which say too little of a token to find it again even for one who knows the salt. */
export function fingerprint(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = mix(hash + text.charCodeAt(index));
  return hash;
}

/**
 * Random, but the same on every page of a visit. Hexadecimal stays hexadecimal, and separators and escapes stay.
 * Of a JSON Web Token only the signature is replaced: apps read the claims, and without it they open nothing.
 */
export function standInFor(token: string, seed: number): string {
  const kept = /^eyJ[^.]*\.[^.]*\.(?=[^.]*$)/.exec(token)?.[0] ?? '';
  const mask = (found: string, index: number): string => {
    const range = found.length > 1 ? undefined : RANGES.find((each) => each.includes(found === '0' ? '1' : found));
    return range?.[mix(seed + mix(index + 1)) % range.length] ?? found;
  };
  return kept + token.slice(kept.length).replace(/%..|[a-z\d]/gi, mask);
}

/** The ways in which pages and servers write a text. The last wins where two are the same. */
export function spellings(text: string): string[] {
  const bytes = bytesAsText(new TextEncoder().encode(text));
  const html = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');
  const json = JSON.stringify(text).slice(1, -1);
  return [
    btoa(bytes).replace(/=+$/, ''),
    text.replace(/%([0-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16))),
    bytes,
    html.replaceAll("'", '&#39;'),
    html,
    json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
    json.replaceAll('/', '\\/'),
    JSON.stringify(json).slice(1, -1),
    json,
    encodeURIComponent(text),
    String(new URLSearchParams({ '': text })).slice(1),
    text,
  ];
}
