// `jstrace.report`, which is all that an app can call.
import { guarded, listen } from './patching.ts';
import { kindOf } from './values.ts';

/** The global that says that jstrace, or a test that it exported, drives this page. The script tag is then inert. */
export const COMMANDS = 'jstrace:commands';

export function offerApi(report: (subject?: unknown) => void): void {
  const value = { report: guarded(report) };
  Object.defineProperty(globalThis, 'jstrace', { value, configurable: true, writable: true });
}

/** An error that the app caught and reported is the symptom, so whoever drives the page must see it as uncaught. */
export function offerInertApi(): void {
  let isShowing = false;
  listen('error', (event) => isShowing && event.stopImmediatePropagation());
  offerApi((subject) => {
    if (!isError(subject)) return;
    isShowing = true;
    reportError(subject);
    isShowing = false;
  });
}

/** Also one of another frame. */
export const isError = (value: unknown): value is Error =>
  value instanceof Error || /^(Error|DOMException)$/.test(kindOf(value));
