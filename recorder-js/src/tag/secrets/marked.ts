// The texts that a page shows in marked elements and holds in secret fields. They are secrets wherever else they occur.
import { holdsSecret } from '../../masking.ts';
import { listen, together } from '../../patching.ts';
import { MARKED } from '../../targets/marks.ts';
import type { TagSource } from '../reports.ts';

/** Of a page and its same-origin frames. */
export function markedTexts(view: Window): string[] {
  const frames = Array.from({ length: view.length }, (_, index) => view[index]);
  const inFrames = frames.flatMap((frame) => (frame && isReadable(frame) ? markedTexts(frame) : []));
  return [...textsIn(view.document), ...inFrames];
}

/** A press can take an element away before the next batch is made. */
export const watchMarks: TagSource = ({ report }) => {
  const look = (): void => textsIn(document).forEach((text) => report({ password: { text, settled: true } }));
  return together(listen('click', look), listen('submit', look));
};

export function textNodesIn(element: Element): Text[] {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const nodes: Text[] = [];
  while (walker.nextNode()) nodes.push(walker.currentNode as Text);
  return nodes.filter((node) => !node.parentElement?.matches('script, style') && node.data.trim());
}

function textsIn(page: Document): string[] {
  const shown = Array.from(page.querySelectorAll(MARKED)).flatMap(textNodesIn);
  // A field that the server or a password manager filled has sent no event. One that is being typed into has.
  const fields = Array.from(page.getElementsByTagName('input')).filter(
    (field) =>
      (field !== page.activeElement || field.value === field.defaultValue) &&
      field.value &&
      !/^(checkbox|radio|file|submit|button)$/.test(field.type) &&
      holdsSecret(field),
  );
  return [...shown.map(({ data }) => data.trim()), ...fields.map(({ value }) => value)];
}

export function isReadable(view: Window): boolean {
  try {
    return Boolean(view.document);
  } catch {
    return false;
  }
}
