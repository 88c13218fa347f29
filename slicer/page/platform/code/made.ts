// Asks for the rewritten text of a script or of markup that the page has made.
import { ask, type Form } from '../../driver.ts';

const POLICIES = 'meta[http-equiv="content-security-policy" i]';

/** The Rust side knows only the policies that came in headers. */
const policiesOf = (global: typeof globalThis): string[] =>
  Array.from(global.document?.querySelectorAll<HTMLMetaElement>(POLICIES) ?? [], (meta) => meta.content);

/** Nothing, where the text is to stay. That is so where a policy or `integrity` would refuse any other. */
export function remade(global: typeof globalThis, form: Form, source: string, integrity = ''): string | undefined {
  // Half a surrogate pair would not survive the way to Rust.
  if (!source.isWellFormed()) return noteUnread(global);
  const checks = [...policiesOf(global), integrity];
  const text = ask({ kind: 'made', form, source, page: global.location.href, checks }) as string | null;
  return text === null || text === source ? undefined : text;
}

export function noteUnread(global: typeof globalThis): undefined {
  ask({ kind: 'unread', page: global.location.href });
}
