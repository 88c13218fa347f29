// Names for visits, batches and requests.
import { toHex } from '../nondeterminism/randomness.ts';

// Taken before it is wrapped, so that these draws are not recorded.
const fill = crypto.getRandomValues.bind(crypto);

export const randomHex = (bytes: number): string => toHex(fill(new Uint8Array(bytes)));

const REALM = randomHex(4);
let made = 0;

/** Differs between the pages, frames and workers of a visit. */
export const newId = (): string => `${REALM}-${made++}`;
