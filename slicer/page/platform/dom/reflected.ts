/** The properties whose attribute is not their name in lower case. */
export const REFLECTED: Record<string, string | undefined> = { className: 'class', htmlFor: 'for' };
