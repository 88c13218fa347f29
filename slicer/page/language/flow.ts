// Branches, `await` and `yield`, and `with`.
import { control, decide } from '../graph/control.ts';
import { CAUSE, event, isLoading, use } from '../graph/events.ts';
import { retractConditions } from '../graph/events.ts';
import { join } from '../graph/join.ts';
import { type Label, numberOf, position, record, WRITE } from '../graph/log.ts';
import { lastEffect } from '../graph/slots.ts';
import { isObject } from '../primordials.ts';
import { ALL, labelOfContents } from './members.ts';
import { labelled, register } from './register.ts';
import { findShadow, labelOfEntry } from './shadows.ts';

export function test<Value>(value: Value, label: Label | undefined, site: number): Value {
  if (label) decide(label, site);
  return labelled(value, label);
}

export const isNullish = (value: unknown, label: Label | undefined, site: number): boolean =>
  test(value === undefined || value === null, label, site);

/** A branch that is not taken might have changed something, so its condition stands. */
export function trial(value: unknown, label: Label | undefined, site: number): unknown {
  register.tried = value && label ? position() : 0;
  return test(value, label, site);
}

export function endTrial(began: Label | undefined): void {
  if (began && lastEffect < began) retractConditions(began);
}

/** Where code left off. */
export interface Point {
  event: Label;
  control: Label;
  label: Label;
  /** The promise or other value that it waits for. */
  subject: unknown;
}

/** Leaves the point in the register. */
export function suspend<Value>(subject: Value, label: Label | undefined): Value {
  register.point = { event: isLoading ? 0 : event, control: control(), label: label ?? 0, subject };
  return labelled(subject, label);
}

/** With what settled the promise. */
const labelOfAwaited = ({ label, subject }: Point, site: number): Label =>
  isObject(subject) ? join(label, labelOfEntry(findShadow(subject)?.[ALL], site)) : label;

export function resume(value: unknown, point: Point, site: number): unknown {
  if (point.event === 0 || point.event === event) return labelled(value, labelOfAwaited(point, site));
  const waiting = record(WRITE, point.event, 0, 0, 0, point.control, site, numberOf('waiting code'));
  use(CAUSE, waiting, site);
  decide(waiting, site);
  return labelled(value, labelOfAwaited(point, site));
}

export const scope = (object: unknown, label: Label | undefined, site: number): unknown =>
  test(object, isObject(object) ? join(label, labelOfContents(object, site)) : label, site);
