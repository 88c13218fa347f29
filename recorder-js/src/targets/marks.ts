// The parts of a page that its author has marked as private.

export const MARK = 'data-jstrace-mask';
export const MARKED = `[${MARK}]`;

/** Whether it is marked, or is inside what is, through shadow roots too. */
export function isMarked(element: Element): boolean {
  if (element.closest(MARKED)) return true;
  const { host } = element.getRootNode() as Partial<ShadowRoot>;
  // The root of a detached tree can be a link, whose `host` is text.
  return typeof host === 'object' && isMarked(host);
}
