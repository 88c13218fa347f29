// Code that reaches the engine without being served. What cannot be rewritten runs as it is, and the Rust side names it.
import { followAddresses } from './addresses.ts';
import { followHandlers } from './handlers.ts';
import { followMarkup } from './markup.ts';
import { followScripts } from './scripts.ts';
import type { Listen } from '../inputs.ts';

export function followCode(global: typeof globalThis, listen: Listen): void {
  followAddresses(global);
  if (!global.document) return;
  followHandlers(global, listen);
  followMarkup(global);
  followScripts(global);
}
