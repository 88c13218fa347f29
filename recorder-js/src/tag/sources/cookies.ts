// A page cannot read `set-cookie`, but it can see which of its cookies have changed without its doing.
import { guarded, type Teardown, wrapSetter } from '../../patching.ts';
import type { Header } from '../reports.ts';
import { pairOf } from '../secrets/finding.ts';
import type { Visit } from '../visit.ts';

function readCookies(): string {
  try {
    return document.cookie;
  } catch {
    // A sandboxed page has none.
    return '';
  }
}

export const pairsOf = (cookies = readCookies()): Header[] => cookies.split('; ').filter(Boolean).map(pairOf);

export class CookieJar {
  private readonly visit: Visit;

  constructor(visit: Visit) {
    this.visit = visit;
    visit.cookies ??= readCookies();
  }

  /** What a script sets, it sets in a replay too, unless its step is dropped. */
  watch(): Teardown {
    const note = guarded((cookie: string) => {
      const [name] = pairOf(String(cookie).split(';')[0]?.trim() ?? '');
      const pairs = [
        ...pairsOf(this.visit.cookies).filter(([other]) => other !== name),
        ...pairsOf().filter(([other]) => other === name),
      ];
      this.visit.cookies = pairs.map((pair) => pair.join('=')).join('; ');
    });
    return wrapSetter(Document.prototype, 'cookie', (set, cookie) => (set(cookie), note(cookie)));
  }

  take(): Header[] {
    const [before, after] = [this.visit.cookies, (this.visit.cookies = readCookies())];
    if (before === after) return [];
    const [old, current] = [new Map(pairsOf(before)), new Map(pairsOf(after))];
    const secure = location.protocol === 'https:' ? '; Secure' : '';
    return Array.from(new Set([...old.keys(), ...current.keys()]))
      .filter((name) => old.get(name) !== current.get(name))
      .map((name) => ['set-cookie', `${name}=${current.get(name) ?? '; Max-Age=0'}; Path=/${secure}`]);
  }
}
