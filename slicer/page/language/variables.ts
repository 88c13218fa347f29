// Variables that outlive an event: those that a closure changes, and globals.
import { isBlank } from '../graph/events.ts';
import type { Label } from '../graph/log.ts';
import { RELATIVE, type Slot, write } from '../graph/slots.ts';
import { combined } from './operators.ts';
import { type Entry, labelOfEntry, shadowOf, slotFrom, slotIn } from './shadows.ts';

/** Frames of one origin share it, which at worst gives a dependence too many. */
const globals = shadowOf(globalThis);

export const load = labelOfEntry;

export const global = (name: string, site: number): Label => (isBlank ? 0 : labelOfEntry(globals[name], site));

export const cell = (entry: Entry): Entry => (isBlank || typeof entry === 'object' ? entry : slotFrom(entry));

export const named = (name: string): Slot | undefined => (isBlank ? undefined : slotIn(globals, name));

export function store(
  value: unknown,
  label: Label | undefined,
  slot: Entry,
  old: unknown,
  name: string,
  site: number,
): unknown {
  if (typeof slot === 'object') write(slot, old, value, name, { data: label ?? 0, site });
  return value;
}

export function add(
  value: unknown,
  label: Label | undefined,
  slot: Entry,
  old: unknown,
  name: string,
  site: number,
  operator: string,
): unknown {
  if (typeof slot === 'object')
    write(slot, old, combined(old, operator, value), name, { data: label ?? 0, site }, RELATIVE);
  return value;
}
