// What one page of a visit hands to the next. It is in session storage only between the two, so the app never sees
// it, and a tab that is opened or copied from this one begins a visit of its own.
import { now } from '../clock.ts';
import { toJson } from '../json.ts';
import { randomHex } from './ids.ts';
import { LONGEST_ABSENCE } from './limits.ts';

const KEY = 'jstrace:visit';

export interface Visit {
  id: string;
  /** Where its batches go. A page whose tag says otherwise begins a visit of its own. */
  endpoint: string;
  started: number;
  batches: number;
  /** Characters in all its batches. */
  size: number;
  traces: number;
  /** Fingerprints of the errors that have a trace. */
  errors: number[];
  /** Makes the stand-ins of its tokens. It never leaves the browser. */
  salt: string;
  /** The length and the fingerprint of each token that earlier pages found. */
  tokens: [length: number, fingerprint: number][];
  /** The IndexedDB databases that have been read. */
  databases: string[];
  /** `document.cookie`, as the last page left it. Absent on the first. */
  cookies?: string;
  /** Masked batches that the last page could not send. */
  unsent: string[];
}

export const newVisit = (endpoint: string): Visit => ({
  endpoint,
  id: randomHex(16),
  started: now(),
  batches: 0,
  size: 0,
  traces: 0,
  errors: [],
  salt: randomHex(16),
  tokens: [],
  databases: [],
  unsent: [],
});

export function takeOverVisit(endpoint: string): Visit | undefined {
  try {
    const { visit, left } = JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as { visit?: Visit; left: number };
    sessionStorage.removeItem(KEY);
    return visit?.endpoint === endpoint && now() - left < LONGEST_ABSENCE
      ? { ...newVisit(endpoint), ...visit }
      : undefined;
  } catch {
    // Storage is blocked, so each page is a visit.
    return undefined;
  }
}

export function handOverVisit(visit: Visit): void {
  for (const unsent of [visit.unsent, []]) {
    try {
      return sessionStorage.setItem(KEY, toJson({ visit: { ...visit, unsent }, left: now() }));
    } catch {
      // Storage is full or blocked. The trace will say that batches were lost.
    }
  }
}
