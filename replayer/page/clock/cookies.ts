// The page dates a cookie by the virtual clock, and Chrome judges it by the real one: in last week's trace it would be born expired.
import { wrapSetter } from '../../../recorder-js/src/patching.ts';
import type { Realm } from '../realm.ts';

const RealDate = Date;
const realNow = Date.now;

export function shiftCookieExpiry({ clock }: Realm): void {
  const shift = (attribute: string, date: string): string => {
    const expiry = RealDate.parse(date);
    return Number.isNaN(expiry) ? attribute : `; expires=${new RealDate(expiry - clock.now + realNow()).toUTCString()}`;
  };
  wrapSetter(Document.prototype, 'cookie', (set, cookie) => set(String(cookie).replace(/;\s*expires=([^;]*)/i, shift)));
}
