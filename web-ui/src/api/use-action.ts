import { useRef, useState } from 'preact/hooks';
import { Problem } from './client';

export interface Action {
  isBusy: boolean;
  problem?: Problem;
  /** Does nothing while the last work runs, so that a double click acts once. */
  run(work: () => Promise<unknown>): void;
}

/** Something that a person asked for. Unlike a read, it is never repeated by itself. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ isBusy: false });
  const isRunning = useRef(false);

  async function run(work: () => Promise<unknown>) {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (cause) {
      setState({ isBusy: false, problem: Problem.from(cause) });
    } finally {
      isRunning.current = false;
    }
  }

  return { ...state, run };
}
