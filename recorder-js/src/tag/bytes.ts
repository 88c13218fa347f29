// Bodies, in the many forms in which a page gives and gets them.
import { LARGEST_BODY } from './limits.ts';
import type { Content, Payload } from './reports.ts';

const BOUNDARY = '----jstrace';

/** A character for each byte. */
export function bytesAsText(bytes: Uint8Array): string {
  const AT_ONCE = 8192;
  let text = '';
  for (let start = 0; start < bytes.length; start += AT_ONCE)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + AT_ONCE));
  return text;
}

export function joined(chunks: Uint8Array[]): Uint8Array {
  const all = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  chunks.reduce((offset, chunk) => (all.set(chunk, offset), offset + chunk.length), 0);
  return all;
}

/** Goes by the tag, because `instanceof` fails on the objects of another frame. */
export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** A copy, since the page may change its buffer. Empty for what is too large; only a blob takes time. */
export function contentOf(data: unknown): Content | Promise<Content> {
  if (/^(Blob|File)$/.test(kindOf(data))) {
    const blob = data as Blob;
    return blob.size > LARGEST_BODY ? '' : blob.arrayBuffer().then(contentOf, () => '');
  }
  const view = kindOf(data) === 'ArrayBuffer' ? new Uint8Array(data as ArrayBuffer) : data;
  if (!ArrayBuffer.isView(view)) return String(data).length > LARGEST_BODY ? '' : String(data);
  return view.byteLength > LARGEST_BODY ? '' : new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();
}

export function whenRead(content: Content | Promise<Content>, use: (content: Content) => void): void {
  if (content instanceof Promise) void content.then(use);
  else use(content);
}

/** Gives `use` the body of a request as the browser sends it. */
export function readPayload(body: unknown, declared: string | null | undefined, use: (payload: Payload) => void): void {
  const kind = kindOf(body);
  if (body === undefined || body === null || kind === 'ReadableStream') return;
  if (kind === 'FormData') return use(formPayload(body as FormData, 'multipart/form-data'));
  const implied = kind === 'URLSearchParams' ? 'application/x-www-form-urlencoded' : (body as Blob).type;
  whenRead(contentOf(body), (content) => use({ contentType: declared ?? implied, body: content }));
}

/** Without the content of files, as DevTools gives it to a replay. */
export function formPayload(form: FormData, enctype: string): Payload {
  const fields = Array.from(form, ([name, value]) =>
    typeof value === 'string' ? { name, text: value.replace(/\r?\n/g, '\r\n') } : { name, text: '', file: value.name },
  );
  if (enctype === 'text/plain')
    return { contentType: enctype, body: fields.map(({ name, text, file }) => `${name}=${file ?? text}\r\n`).join('') };
  if (enctype !== 'multipart/form-data')
    return {
      contentType: enctype,
      body: String(new URLSearchParams(fields.map(({ name, text, file }) => [name, file ?? text]))),
    };
  const parts = fields.map(
    ({ name, text }) => `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${text}\r\n`,
  );
  return { contentType: `${enctype}; boundary=${BOUNDARY}`, body: `${parts.join('')}--${BOUNDARY}--\r\n` };
}
