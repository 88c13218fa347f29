// Reads stack traces, and tells the recorder's own frames from the page's.

/** Counted from 1. Mirrors `SourcePlace` in `trace/src/format/symptom.rs`. */
export interface SourcePlace {
  url: string;
  line: number;
  column: number;
}

/** Other engines count columns differently, so their places would match no replay. */
export const IS_V8 = String(new Error().stack).includes('\n    at ');

const FRAME = /^ {4}at (?:.*? \(|async )?([a-z][\w+.-]*:\S+):(\d+):(\d+)\)?$/gm;

/** The recorder is one line, which in a worker stands ahead of the app's own script. */
export const [, OWN_LINE, OWN_URL] = /(([a-z][\w+.-]*:[^\s()]+):\d+:)\d+/.exec(String(new Error().stack)) ?? [];

const withoutOwnFrames = (stack: string): string =>
  stack
    .split('\n')
    .filter((frame) => !OWN_LINE || !frame.includes(OWN_LINE))
    .join('\n');

/** The innermost frame that is in one of the page's scripts. Code from `eval` has no address. */
export function placeIn(stack: string): SourcePlace | undefined {
  const frames = Array.from(withoutOwnFrames(stack).matchAll(FRAME));
  const [, url, line, column] = frames.find(([frame]) => !frame.includes('(eval at ')) ?? [];
  return url ? { url, line: Number(line), column: Number(column) } : undefined;
}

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
  return /(https?|blob|webpack[\w-]*):/.test(withoutOwnFrames(stack));
}
