// The fields of `_jt` that rewritten code reads.
import type { Label } from '../graph/log.ts';
import { UNKNOWN } from '../graph/prints.ts';

export const register = {
  /** Of the latest result. */
  label: 0 as Label,
  /** The label of `this` in the function that has just been entered. */
  self: 0 as Label,
  /** What `iterate` has just been shown. */
  items: undefined as unknown,
  /** Where the latest `await` or `yield` left off. */
  point: undefined as unknown,
  /** Where the latest trial began. */
  tried: 0,
  unknown: UNKNOWN,
};

export function labelled<Value>(value: Value, label: Label | undefined): Value {
  register.label = label ?? 0;
  return value;
}
