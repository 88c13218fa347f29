// Knows which events each element, document and window listens for.
import { afterCall } from '../../../recorder-js/src/patching.ts';

export class Listeners {
  private readonly added = new WeakMap<object, Map<string, Set<unknown>>>();

  watch(view: Window & typeof globalThis): void {
    const { prototype } = view.EventTarget;
    const of = (target: object | undefined, type: unknown): Set<unknown> => {
      const byType = this.added.get(target ?? view) ?? new Map<string, Set<unknown>>();
      const listeners = byType.get(String(type)) ?? new Set();
      this.added.set(target ?? view, byType.set(String(type), listeners));
      return listeners;
    };
    afterCall(prototype, 'addEventListener', (_, target, [type, listener]) => of(target, type).add(listener));
    afterCall(prototype, 'removeEventListener', (_, target, [type, listener]) => of(target, type).delete(listener));
  }

  has(target: object, type: string): boolean {
    return Boolean(this.added.get(target)?.get(type)?.size) || typeof Reflect.get(target, `on${type}`) === 'function';
  }
}
