// Entry point for a replay. The Rust side wraps the bundle in a function whose parameter is `setup`.
import type { Setup } from './realm.ts';
import { startReplay } from './start.ts';

declare const setup: Setup;

startReplay(setup);
