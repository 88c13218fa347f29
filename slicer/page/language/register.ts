// The fields of `_jt` that rewritten code reads.
import type { Label } from '../graph/log.ts';
import { UNKNOWN } from '../graph/prints.ts';

/** A global, because rewritten code uses it most, and a property takes twice the code. */
declare let _jt$label: Label;
Object.defineProperty(globalThis, '_jt$label', { value: 0, writable: true, configurable: true });

export const register = {
  /** Of the latest result. */
  get label(): Label {
    return _jt$label;
  },
  set label(label: Label) {
    _jt$label = label;
  },
  /** The label of `this` in the function that has just been entered. */
  self: 0 as Label,
  /** What `iterate` has just been shown. */
  items: undefined as unknown,
  /** Where the latest `await` or `yield` left off. */
  point: undefined as unknown,
  /** Where the latest trial began. */
  tried: 0,
  unknown: UNKNOWN,
  /** The line of `--reaches` runs. */
  reached: (): void => {},
};

export function labelled<Value>(value: Value, label: Label | undefined): Value {
  _jt$label = label ?? 0;
  return value;
}
