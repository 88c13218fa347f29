// The secrets that this page knows of. Mirrors `trace/src/secrets/mod.rs`.
import { maskText } from '../../masking.ts';
import type { Header } from '../reports.ts';
import type { Visit } from '../visit.ts';
import { escaped, finderOf, inEntry, inHeader, isPlain } from './finding.ts';
import { fingerprint, spellings, standInFor } from './stand-ins.ts';

/** Shorter passwords would match all over a trace. Their keystrokes are masked all the same. */
const SHORTEST_PASSWORD = 3;
const SHORTEST_UNFINISHED_PASSWORD = 6;
/** Keeping every beginning of a long marked text would take memory by its square. */
const LONGEST_UNFINISHED_PASSWORD = 64;
/** Shorter values of cookies and token fields are flags and names, such as `true` or `Bearer`. */
const SHORTEST_TOKEN = 8;
/** Later pages know this many tokens again, where no name gives them away. */
const MOST_REMEMBERED = 200;
/** Secrets are indexed by their beginnings, so that a text is read once however many there are. */
const BEGINNING = 3;

/** Text from the person or the server; a page's markup; or a name that the app or the format gives. */
export type TextKind = 'data' | 'page' | 'name';

export class KnownSecrets {
  private readonly visit: Visit;
  private readonly find: (text: string) => void;
  private readonly secrets = new Set<string>();
  /** By spelling. */
  private readonly standIns = new Map<string, string>();
  /** The lengths of the spellings, longest first, by their beginning. */
  private readonly lengths = new Map<string, number[]>();
  private beginnings: RegExp | undefined;
  /** What could be a token that an earlier page found. */
  private readonly candidates: RegExp | undefined;
  private unfinished = '';

  constructor(visit: Visit, privateNames: string[]) {
    this.visit = visit;
    this.find = finderOf(privateNames, this);
    const shortest = Math.min(...visit.tokens.map(([length]) => length));
    this.candidates = visit.tokens.length > 0 ? new RegExp(`[\\w.~+%-]{${shortest},}`, 'g') : undefined;
  }

  /** The page may have sent any beginning of it, as a check of its strength does. */
  noteTyped({ text, settled }: { text: string; settled: boolean }): void {
    const isTelling = text.length >= SHORTEST_UNFINISHED_PASSWORD && text.length <= LONGEST_UNFINISHED_PASSWORD;
    if (settled || isTelling) this.addPassword(text);
    this.unfinished = text;
  }

  /** A request may hold what the field holds now. */
  finishTyping(): void {
    this.addPassword(this.unfinished);
  }

  /** Its stand-in is what a replay of the masked keystrokes types. */
  addPassword(password: string): void {
    if (password.length >= SHORTEST_PASSWORD) this.add(password.toWellFormed(), maskText);
  }

  addToken(token: string): void {
    if (token.length < SHORTEST_TOKEN || this.standIns.has(token)) return;
    const seed = fingerprint(this.visit.salt + token);
    this.add(token.toWellFormed(), (text) => standInFor(text, seed));
    const others = this.visit.tokens.filter(([, other]) => other !== seed);
    this.visit.tokens = [...others.slice(1 - MOST_REMEMBERED), [token.length, seed]];
  }

  inspectHeader(header: Header): void {
    this.addToken(inHeader(header));
  }

  inspectEntry(entry: Header): void {
    this.addToken(inEntry(entry));
  }

  inspect(text: string): void {
    this.find(text);
    const { tokens } = this.visit;
    for (const [candidate] of this.candidates ? text.matchAll(this.candidates) : []) {
      const seed = tokens.some(([length]) => length === candidate.length) && fingerprint(this.visit.salt + candidate);
      if (tokens.some(([, other]) => other === seed)) this.addToken(candidate);
    }
  }

  /** A secret such as `admin` also occurs by chance, so it counts only as a whole value in data. */
  mask(text: string, kind: TextKind): string {
    if (this.lengths.size === 0) return text;
    const beginnings = (this.beginnings ??= new RegExp(Array.from(this.lengths.keys(), escaped).join('|'), 'g'));
    let [masked, done] = ['', (beginnings.lastIndex = 0)];
    for (let found; (found = beginnings.exec(text));) {
      const { index } = found;
      const counts = (secret: string): boolean =>
        this.standIns.has(secret) && (!isPlain(secret) || isWholeValue(text, kind, index, index + secret.length));
      const secret = this.lengths
        .get(found[0])
        ?.map((length) => text.slice(index, index + length))
        .find(counts);
      if (secret)
        [masked, done] = [masked + text.slice(done, index) + this.standIns.get(secret), index + secret.length];
      beginnings.lastIndex = secret ? done : index + 1;
    }
    return masked + text.slice(done);
  }

  private add(secret: string, standInOf: (secret: string) => string): void {
    if (this.secrets.has(secret)) return;
    this.secrets.add(secret);
    const standIns = spellings(standInOf(secret));
    spellings(secret).forEach((spelling, index) => {
      if (spelling.length < BEGINNING) return;
      const beginning = spelling.slice(0, BEGINNING);
      const lengths = this.lengths.get(beginning);
      if (!lengths) this.beginnings = undefined;
      this.lengths.set(
        beginning,
        [...new Set([...(lengths ?? []), spelling.length])].sort((one, other) => other - one),
      );
      this.standIns.set(spelling, standIns[index] ?? '');
    });
  }
}

/** Whether the text from `start` to `end` is a value, and not a key, a part of a word or a part of a path. */
function isWholeValue(text: string, kind: TextKind, start: number, end: number): boolean {
  const [before, after] = [text.slice(Math.max(0, start - 7), start), text.slice(end, end + 2)];
  if (kind !== 'data') return kind === 'page' && /(value="|>)$/.test(before) && /^["<]/.test(after);
  if (/^[\d.]+$/.test(text.slice(start, end)) && /": ?$/.test(before) && /^[,}\s]/.test(after)) return true;
  return (
    /(^|["'= \n>])$/.test(before) && /^($|["'&;\\ \r\n<])/.test(after) && !before.endsWith('name="') && after !== '":'
  );
}
