// Whether the server is there. While it is not, one loop asks for it, and every reader waits for that loop.
import { Shared } from '../shell/shared';

const ASK_EVERY_MS = 1500;
const ANSWER_WITHIN_MS = 10_000;

export const isAway = new Shared(false);
let comeback: Promise<void> | undefined;

export function noteAway(): void {
  isAway.set(true);
  void untilBack();
}

/** Always waits a moment, so that a caller's loop cannot spin. */
export function untilBack(): Promise<void> {
  comeback ??= askUntilHealthy().then(() => {
    comeback = undefined;
    isAway.set(false);
  });
  return comeback;
}

async function askUntilHealthy(): Promise<void> {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, ASK_EVERY_MS));
    const answer = await fetch('/healthz', { signal: AbortSignal.timeout(ANSWER_WITHIN_MS) }).catch(() => undefined);
    if (answer?.ok) return;
    isAway.set(true);
  }
}
