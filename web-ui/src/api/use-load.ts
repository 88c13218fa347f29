import { useEffect, useState } from 'preact/hooks';
import { Problem } from './client';
import { untilBack } from './connection';

export interface Loaded<Value> {
  value?: Value;
  problem?: Problem;
  /** Asks again, and keeps the value meanwhile. */
  reload(): void;
}

/**
 * Reads something, anew whenever `key` changes, and waits out a server that is away.
 * With `refreshMs`, it is read again that long after each answer, while the tab is in view.
 */
export function useLoad<Value>(
  key: string,
  load: (signal: AbortSignal) => Promise<Value>,
  refreshMs?: (value: Value) => number,
): Loaded<Value> {
  const [outcome, setOutcome] = useState<{ key: string; value?: Value; problem?: Problem }>();
  const [round, setRound] = useState(0);
  const reload = () => setRound((last) => last + 1);

  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    let timer: number | undefined;
    const refresh = () => {
      if (document.hidden) document.addEventListener('visibilitychange', reload, { once: true, signal });
      else reload();
    };
    load(signal).then(
      (value) => {
        if (signal.aborted) return;
        setOutcome({ key, value });
        if (refreshMs) timer = setTimeout(refresh, refreshMs(value));
      },
      (cause: unknown) => {
        if (signal.aborted) return;
        const problem = Problem.from(cause);
        if (problem.isPassing) void untilBack().then(() => signal.aborted || reload());
        else setOutcome({ key, problem });
      },
    );
    return () => {
      leaving.abort();
      clearTimeout(timer);
    };
  }, [key, round]);

  return outcome?.key === key ? { value: outcome.value, problem: outcome.problem, reload } : { reload };
}
