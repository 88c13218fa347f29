// What every source of events works with.
import type { InputEventRecord, Modifier, Sink } from './events.ts';
import type { Causes } from './nondeterminism/causes.ts';
import type { Teardown } from './patching.ts';

export interface Recording {
  report: Sink;
  causes: Causes;
  /** The true time, in milliseconds since 1970. Unlike the page's clocks, looking at it is not recorded. */
  now(): number;
  /** Reports an input, by default as happening now. */
  emit(event: InputEventRecord, at?: number): void;
  /** Makes the input that is being dispatched a new cause, and returns its seed. */
  beginGesture(): number;
}

/** Each source returns its own teardown. */
export type Source = (recording: Recording) => Teardown;

export function modifiersOf(event: MouseEvent | KeyboardEvent): Modifier[] {
  const held = { Control: event.ctrlKey, Alt: event.altKey, Shift: event.shiftKey, Meta: event.metaKey };
  return (Object.keys(held) as Modifier[]).filter((name) => held[name]);
}

/** The innermost element that an event reached; the root, where it went to the document. */
export const originOf = (event: Event): Element =>
  (event.composedPath().find((node) => (node as Node).nodeType === 1) as Element | undefined) ??
  document.documentElement;

/**
 * Whether one of the page's own scripts is dispatching the current event. If not, it is the browser, or a test
 * tool or an extension, whose scripts run in another world and do not show in a stack trace.
 */
export function isFromPageScript(): boolean {
  const engine = Error as { stackTraceLimit?: number | undefined };
  const limit = engine.stackTraceLimit;
  engine.stackTraceLimit = 100;
  const stack = String(new Error().stack);
  engine.stackTraceLimit = limit;
  return /(https?|blob|webpack[\w-]*):/.test(stack);
}
