// The browser's own timers, taken before the virtual ones replace them.

export const realSetTimeout = setTimeout.bind(globalThis);
export const realClearTimeout = clearTimeout.bind(globalThis);
