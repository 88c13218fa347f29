// Frames of another origin than the page around them, whose elements that page cannot see.

/** Mirrors `trace/src/format/target.rs`. */
export interface ForeignFrame {
  address: string;
  place: number[];
}

/** The outermost window that `view` can reach, unless that is the top one. */
export function foreignFrameOf(view: Window | null): ForeignFrame | undefined {
  if (view?.frameElement) return foreignFrameOf(view.parent);
  if (!view || view === view.top) return undefined;
  return { address: view.location.href.replace(/[?#].*/s, ''), place: placeOf(view) };
}

const placeOf = (view: Window): number[] => (view === view.parent ? [] : [...placeOf(view.parent), indexOf(view)]);

/** -1 for a frame in a shadow tree, which its parent does not list. */
export function indexOf(view: Window): number {
  const { parent } = view;
  return Array.from({ length: parent.length }, (_, index) => parent[index]).indexOf(view);
}
