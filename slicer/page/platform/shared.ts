// Slots that outlive a page, or that several realms see. They are named by text, and matched by the Rust side.
import { flush, type Label } from '../graph/log.ts';
import { printOf, UNKNOWN } from '../graph/prints.ts';
import { join } from '../graph/join.ts';
import { imported, type Origin, publish, RELATIVE } from '../graph/slots.ts';

let isLeaving = false;

/** From now on nobody may come to collect the log. */
export function leavePage(): void {
  isLeaving = true;
  flush();
}

export const readShared = (name: string, site: number): Label => imported(printOf(name), name, 0, site);

export function writeShared(name: string, value: unknown, origin: Origin, flags = 0): void {
  publish(printOf(name), name, value, origin, flags);
  if (isLeaving) flush();
}

/** For a store whose parts are not told apart, so that each change builds on the one before. */
export function changeShared(name: string, { data, site }: Origin): void {
  writeShared(name, UNKNOWN, { data: join(data, readShared(name, site)), site }, RELATIVE);
}
