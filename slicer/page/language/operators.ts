import { UNKNOWN } from '../graph/prints.ts';

/** What a compound assignment will store, where that can be told without running code. */
export function combined(old: unknown, operator: string, value: unknown): unknown {
  if (typeof old === 'string' && typeof value === 'string' && operator === '+') return old + value;
  if (typeof old !== 'number' || typeof value !== 'number') return UNKNOWN;
  switch (operator) {
    case '+':
      return old + value;
    case '-':
      return old - value;
    case '|':
      return old | value;
    case '&':
      return old & value;
    case '^':
      return old ^ value;
    default:
      return UNKNOWN;
  }
}
