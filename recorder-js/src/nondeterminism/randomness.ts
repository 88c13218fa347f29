// Routes the page's sources of randomness.
import { type Teardown, together, wrap } from '../patching.ts';
import type { Causes } from './causes.ts';

/** Gets the true random bytes, and may overwrite them. */
export type Draw = (bytes: Uint8Array) => void;

/** `Math.random` comes from the seed of its cause. `crypto` must stay unpredictable, so its bytes go through `draw`. */
export function routeRandomness(causes: Causes, draw: Draw): Teardown {
  return together(
    wrap(Math, 'random', () => causes.current.random()),
    wrap(Crypto.prototype, 'getRandomValues', (call, args) => {
      const filled = call(...args);
      draw(new Uint8Array(filled.buffer, filled.byteOffset, filled.byteLength));
      return filled;
    }),
    wrap(Crypto.prototype, 'randomUUID', (call) => {
      const bytes = fromHex(call().replaceAll('-', ''));
      draw(bytes);
      // The version and the variant of a random UUID.
      bytes[6] = ((bytes[6] ?? 0) & 0x0f) | 0x40;
      bytes[8] = ((bytes[8] ?? 0) & 0x3f) | 0x80;
      return toHex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    }),
  );
}

export const toHex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

export const fromHex = (hex: string): Uint8Array =>
  Uint8Array.from(hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
