// What every source of events works with.
import type { InputEventRecord, Modifier, Sink } from './events.ts';
import type { Causes } from './nondeterminism/causes.ts';
import { type Teardown, together } from './patching.ts';

export interface Recording {
  report: Sink;
  causes: Causes;
  /** In bytes. The content of a larger chosen file is left out. */
  largestFile: number;
  /** The true time, in milliseconds since 1970. Unlike the page's clocks, looking at it is not recorded. */
  now(): number;
  /** Reports an input, by default as happening now. */
  emit(event: InputEventRecord, at?: number): void;
  /** Makes the input that is being dispatched a new cause, and returns its seed. */
  beginGesture(): number;
}

/** Each source returns its own teardown. */
export type Source = (recording: Recording) => Teardown;

/** A source that meets a browser without its API is left out, and the others still run. */
export function startEach<Given extends { report: Sink }>(
  sources: ((given: Given) => Teardown)[],
  given: Given,
): Teardown {
  const started = sources.flatMap((source) => {
    try {
      return [source(given)];
    } catch (error) {
      given.report({ warning: `A part of the recorder could not start in this browser: ${error}` });
      return [];
    }
  });
  return together(...started);
}

export function modifiersOf(event: MouseEvent | KeyboardEvent): Modifier[] {
  const held = { Control: event.ctrlKey, Alt: event.altKey, Shift: event.shiftKey, Meta: event.metaKey };
  return (Object.keys(held) as Modifier[]).filter((name) => held[name]);
}

/** The innermost element that an event reached; the root, where it went to the document. */
export const originOf = (event: Event): Element =>
  (event.composedPath().find((node) => (node as Node).nodeType === 1) as Element | undefined) ??
  document.documentElement;
