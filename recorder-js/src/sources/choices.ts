// Choices made in the browser's own windows, where the page sees no pointer or key: the list of a select, and files.
import { maskText } from '../masking.ts';
import { afterCall, listen, together } from '../patching.ts';
import { originOf, type Source } from '../recording.ts';
import { isFromPageScript } from '../stacks.ts';
import { describe } from '../targets/describe.ts';
import { isMarked } from '../targets/marks.ts';

export const recordChoices: Source = ({ emit, now, beginGesture, report, largestFile }) => {
  /** A closed select changes within the `keydown` or `keypress`, and a list box within the press; replaying those does the same. */
  let workedDirectly: Element | undefined;

  const onInput = (event: Event): void => {
    if (!event.isTrusted && isFromPageScript()) return;
    const element = originOf(event);
    if (element.localName === 'select' && element !== workedDirectly) {
      const options = Array.from((element as HTMLSelectElement).selectedOptions, ({ value, label }) => ({
        value,
        label,
      }));
      emit({ type: 'select', target: describe(element), options, seed: beginGesture() });
    } else if (element.matches('input[type=file]')) {
      const [at, seed, target] = [now(), beginGesture(), element.isConnected ? describe(element) : undefined];
      const chosen = [...((element as HTMLInputElement).files ?? [])];
      if (chosen.some((file) => file.size > largestFile))
        report({ warning: `A chosen file over ${largestFile / 2 ** 20} MiB is replayed as an empty file.` });
      const isPrivate = isMarked(element);
      const reading = chosen.map(async (file) => ({
        // Its ending often decides what the page does with it.
        name: isPrivate ? file.name.replace(/^[^.]+/, maskText) : file.name,
        contentType: file.type,
        base64: isPrivate || file.size > largestFile ? '' : await read(file),
      }));
      void Promise.all(reading).then((files) => emit({ type: 'upload', target, files, seed }, at));
    }
  };

  // Events of an input that is not in the document never reach the window.
  const followDetached = (_: unknown, element: HTMLElement): void => {
    if (!element.isConnected && element.localName === 'input') element.addEventListener('input', onInput, true);
  };

  return together(
    listen('keydown', (event) => (workedDirectly = opensList(event) ? undefined : originOf(event))),
    listen('keyup', () => (workedDirectly = undefined)),
    listen(
      'pointerdown',
      (event) => (workedDirectly = originOf(event).closest('option')?.closest('select') ?? undefined),
    ),
    listen('click', () => (workedDirectly = undefined)),
    listen('input', onInput),
    listen(
      'drop',
      (event) => event.dataTransfer?.files.length && report({ warning: 'Files dropped on the page are not replayed.' }),
    ),
    afterCall(HTMLElement.prototype, 'click', followDetached),
    afterCall(HTMLInputElement.prototype, 'showPicker', followDetached),
  );
};

const opensList = (event: KeyboardEvent): boolean => event.key === ' ' || event.key === 'Enter' || event.altKey;

function read(file: File): Promise<string> {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.addEventListener('loadend', () => {
      const address = String(reader.result ?? '');
      resolve(address.includes(',') ? address.slice(address.indexOf(',') + 1) : '');
    });
    reader.readAsDataURL(file);
  });
}
