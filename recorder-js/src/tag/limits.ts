// The limits that docs/recording.md states. Those of size stay within the ones in `collector/src/batch.rs`.

const MIB = 2 ** 20;

/** Bytes of one body, chosen file or store of data. */
export const LARGEST_BODY = 5 * MIB;
/** Characters of JSON, before compression. */
export const LARGEST_VISIT = 64 * MIB;
/** Characters that wait in memory while the service cannot be reached. */
export const LARGEST_BACKLOG = 16 * MIB;
export const LONGEST_VISIT = 12 * 3600 * 1000;
/** A tab that was elsewhere for longer begins a new visit. */
export const LONGEST_ABSENCE = 30 * 60 * 1000;

/** Different uncaught errors that get a trace in one visit, and traces of any kind. */
export const MOST_ERROR_TRACES = 3;
export const MOST_TRACES = 10;
/** Uncaught errors that are kept of one page. */
export const MOST_ERRORS = 100;
/** Of one IndexedDB store. */
export const MOST_RECORDS = 5000;
/** Bytes from `crypto`. Ids are shorter; more is a key or a proof, which must not leave the page. */
export const LONGEST_DRAW = 24;
