// Looks at values that the page made.

/** Goes by the tag, because `instanceof` fails on the objects of another frame. */
export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** A character for each byte. */
export function bytesAsText(bytes: Uint8Array): string {
  const AT_ONCE = 8192;
  let text = '';
  for (let start = 0; start < bytes.length; start += AT_ONCE)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + AT_ONCE));
  return text;
}
