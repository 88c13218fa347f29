// The npm package's module. The recorder itself must be a script tag, so that it runs before the app.

/** What shows the bug: an error that the app caught, or a JavaScript expression that is true in the page. */
export type Subject = Error | { when: string };

export interface Jstrace {
  /** Asks for a trace of the visit so far. With no subject, its symptom is the last uncaught error. */
  report(subject?: Subject): void;
}

declare global {
  /** Missing where the script tag did not load. */
  var jstrace: Jstrace | undefined;
}

/** As `jstrace.report`, and harmless where the script tag did not load, or on a server. */
export function report(subject?: Subject): void {
  globalThis.jstrace?.report?.(subject);
}
