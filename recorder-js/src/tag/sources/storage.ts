// What the browser held for the app before the visit.
import { toJson } from '../../json.ts';
import { guarded, wrap } from '../../patching.ts';
import { type Database, readDatabase } from '../../storage.ts';
import { LARGEST_BODY, MOST_RECORDS } from '../limits.ts';
import type { Collection, TagSource } from '../reports.ts';
import { pairsOf } from './cookies.ts';

export const recordStorage: TagSource = ({ report }) => {
  const read = (name: 'localStorage' | 'sessionStorage'): Record<string, string> => {
    try {
      return { ...globalThis[name] };
    } catch {
      // It is blocked for the app too.
      return {};
    }
  };
  report({ storage: { origin, local: read('localStorage'), session: read('sessionStorage'), cookies: pairsOf() } });
  return () => {};
};

/** Each database is read when the app first opens it. Requests to open are served in order, so the read comes first. */
export function recordDatabases({ report, hold }: Collection, seen: string[]): () => void {
  const warn = (warning: string): void => report({ warning });
  const tell = (database: Database): void => {
    const isSmall = toJson(database).length <= LARGEST_BODY;
    if (!isSmall) warn(`The IndexedDB database "${database.name}" is too large to keep, and starts empty in a replay.`);
    report({ database: { ...database, ...(!isSmall && { version: 0, stores: [] }), origin } });
  };

  const read = guarded((open: (name: string) => IDBOpenDBRequest, name: string): void => {
    if (seen.includes(name)) return;
    seen.push(name);
    const opening = open(name);
    // It did not exist, and the app must be the one to make it.
    opening.addEventListener('upgradeneeded', () => opening.transaction?.abort());
    opening.addEventListener('error', (event) => (event.preventDefault(), tell({ name, version: 0, stores: [] })));
    opening.addEventListener('success', () => hold(readDatabase(opening.result, warn, MOST_RECORDS).then(tell)));
  });

  return wrap(globalThis.IDBFactory?.prototype, 'open', (call, args) => {
    if (typeof args[0] === 'string') read(call, args[0]);
    return call(...args);
  });
}
