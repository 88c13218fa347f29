// Tells a node from any other value without running the page's code.
import { apply, type Callable, getOwnPropertyDescriptor, isObject } from '../../primordials.ts';
import { unwrapped } from '../../language/shadows.ts';

const isConnected = getOwnPropertyDescriptor(globalThis.Node?.prototype ?? {}, 'isConnected')?.get as Callable;

/** Nothing, for what is no node. */
export function connectionOf(value: unknown): boolean | undefined {
  try {
    // The look spares most other objects the cost of an exception.
    const mayBeNode = isObject(value) && unwrapped(value) === value && 'nodeType' in value;
    return mayBeNode ? (apply(isConnected, value, []) as boolean) : undefined;
  } catch {
    return undefined;
  }
}

export const isInDocument = (value: unknown): value is Node => connectionOf(value) === true;
