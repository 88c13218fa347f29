// A checkbox is three pixels wide in a thumbnail of the whole page, so thumbnails show the part around the target.
import type { Area } from '../api/types';

export const CLOSE_UP_RATIO = 16 / 9;
/** Of a wide page. Less would lose the context, more would make its text too small to read. */
const LEAST_SHOWN = 0.42;
const ROOM_AROUND_TARGET = 1.4;

/** Where the picture goes, in fractions of its frame. `ratio` is the picture's width by its height. */
export function closeUp(target: Area | null, ratio: number): Area {
  // Each of these is the width that the frame shows, in widths of the picture.
  const whole = Math.max(1, CLOSE_UP_RATIO / ratio);
  const needed = target ? ROOM_AROUND_TARGET * Math.max(target.width, target.height * (CLOSE_UP_RATIO / ratio)) : whole;
  const shown = Math.min(whole, Math.max(needed, ratio > 1 ? LEAST_SHOWN : 1));

  const width = 1 / shown;
  const height = width * (CLOSE_UP_RATIO / ratio);
  const across = target ? target.left + target.width / 2 : 0.5;
  const down = target ? target.top + target.height / 2 : 0.5;
  return { left: offset(across, width), top: offset(down, height), width, height };
}

/** Brings `point` as near to the middle as it can go with no gap at an edge. */
function offset(point: number, length: number): number {
  return length <= 1 ? (1 - length) / 2 : Math.min(0, Math.max(1 - length, 0.5 - point * length));
}
