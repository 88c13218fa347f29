// Uncaught errors and unhandled rejections, described as DevTools describes them to a replay.
import { isError } from '../../api.ts';
import { realSetTimeout } from '../../clock.ts';
import { guarded, listen, together } from '../../patching.ts';
import { IS_V8, placeIn, type SourcePlace } from '../../stacks.ts';
import { kindOf } from '../../values.ts';
import { MOST_ERRORS } from '../limits.ts';
import type { TagSource, Thrown } from '../reports.ts';

/** Browsers tell `onerror` of this, but it is no exception, and a replay does not see it. */
const NO_EXCEPTION = /^ResizeObserver loop/;
const HIDDEN =
  'A script from another origin threw an error that the browser hid. Give its tag `crossorigin` to record which.';

/** What a recorded worker threw last. The page is told of it next, but without its stack. */
export const fromWorker: { error?: Thrown } = {};

export const recordErrors: TagSource = ({ report }) => {
  let count = 0;
  /** An error that a later listener cancels is not uncaught. */
  const unlessHandled = (event: Event, act: () => void): unknown =>
    count < MOST_ERRORS && realSetTimeout(guarded(() => event.defaultPrevented || (++count, act())));
  const uncaught = (error: Thrown) => (): void => {
    report({ error });
    report({ ask: { error } });
  };

  const onError = (event: ErrorEvent): void => {
    const { error, message, filename, lineno, colno } = event;
    if (!event.isTrusted || typeof message !== 'string' || NO_EXCEPTION.test(message)) return;
    if (error === null && !filename && message.startsWith('Script error'))
      return void unlessHandled(event, () => (report({ warning: HIDDEN }), report({ ask: { hiddenError: true } })));
    const thrownAt = filename && lineno ? { url: filename, line: lineno, column: colno } : undefined;
    const thrown = error === null && message !== 'Uncaught null' ? ofWorker(message) : describeThrown(error, thrownAt);
    if (typeof document === 'undefined') report({ workerError: thrown });
    else unlessHandled(event, uncaught(thrown));
  };

  return together(
    listen('error', onError),
    listen(
      'unhandledrejection',
      (event) => event.isTrusted && unlessHandled(event, uncaught(describeThrown(event.reason))),
    ),
  );
};

function ofWorker(message: string): Thrown {
  const description = message.replace(/^Uncaught /, '');
  return fromWorker.error?.description === description ? fromWorker.error : { description, isError: true };
}

/** An error's place is where it was made; that of any other value, where it was thrown. */
export function describeThrown(value: unknown, thrownAt?: SourcePlace): Thrown {
  const place = IS_V8 ? thrownAt : undefined;
  if (!isError(value)) return { description: describeValue(value), isError: false, place };
  const name = value.name && value.name !== 'Error' ? value.name : value.constructor.name;
  const description = value.message ? `${name}: ${value.message}` : name;
  return { description, isError: true, place: placeIn(String(value.stack)) ?? place };
}

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return `Array(${value.length})`;
  if (typeof value !== 'object' || value === null) return String(value);
  return (value.constructor as { name?: string } | undefined)?.name ?? kindOf(value);
}
