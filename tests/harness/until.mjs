// Waits for something that another process brings about.
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 20;

/** `awaited` is called only on failure, so that it can tell the state at that time. */
export async function until(isDone, awaited, limitMs = 15_000) {
  const deadline = Date.now() + limitMs;
  while (!(await isDone())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${awaited()}`);
    await sleep(POLL_MS);
  }
}
