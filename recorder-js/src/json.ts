// JSON that the page's libraries cannot change.

export const toJson = (value: unknown): string => JSON.stringify(withoutToJson(value));

/** Old libraries give arrays a `toJSON` that returns text, which would change the shape of every message. */
function withoutToJson(value: unknown): unknown {
  if (!('toJSON' in Array.prototype) || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Object.setPrototypeOf(Array.from(value, withoutToJson), null);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, withoutToJson(field)]));
}
