// The true clock and timers, taken before they are wrapped: the recorder's own use of them is no cause and no reading.

const elapsed = performance.now.bind(performance);
const { timeOrigin } = performance;

/** Milliseconds since 1970. */
export const now = (): number => timeOrigin + elapsed();

export const realSetTimeout = globalThis.setTimeout.bind(globalThis);
export const realClearTimeout = globalThis.clearTimeout.bind(globalThis);

export const sleep = (millis: number): Promise<void> => new Promise((resolve) => realSetTimeout(resolve, millis));
