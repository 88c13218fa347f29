// Tells focus that a replay will move by itself from focus that a test tool or autofill has placed.
import { realSetTimeout } from '../clock.ts';
import { listen, type Teardown, together } from '../patching.ts';
import { originOf } from '../recording.ts';
import { isFromPageScript } from '../stacks.ts';

/** On each change of focus, `onFocus` gets the element if it was placed there, and else nothing. */
export function watchFocus(onFocus: (placed: Element | undefined) => void): Teardown {
  /** Counts the inputs whose task is still running: the browser moves the focus within it. */
  let inputs = 0;
  let previous: Element | undefined;
  const noteInput = (): void => {
    inputs += 1;
    realSetTimeout(() => (inputs -= 1));
  };
  return together(
    ...(['pointerdown', 'pointerup', 'mousedown', 'keydown', 'keyup'] as const).map((type) => listen(type, noteInput)),
    listen('focusin', (event) => {
      const element = originOf(event);
      // The focus also comes back to the same element when the window does.
      const isOwn = inputs > 0 || element === previous || element.hasAttribute('autofocus') || isFromPageScript();
      previous = element;
      onFocus(isOwn ? undefined : element);
    }),
  );
}
