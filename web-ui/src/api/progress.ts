// Follows a reduction. `EventSource` cannot send a token, so the stream is read here.
import { useEffect, useState } from 'preact/hooks';
import { Problem, type Api } from './client';
import { untilBack } from './connection';
import type { Trace } from './types';

/** The server sends a comment every 15 seconds. A longer silence is a connection that died unnoticed. */
const LONGEST_SILENCE_MS = 40_000;

export const isUnderWay = ({ status }: Trace) => status === 'queued' || status === 'running';

export function useProgress(api: Api, id: string, reduction: string | null): { trace?: Trace; problem?: Problem } {
  const [trace, setTrace] = useState<Trace>();
  const [problem, setProblem] = useState<Problem>();

  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    async function follow() {
      while (!signal.aborted) {
        try {
          const stream = await api.send(`traces/${id}/progress`, { query: { reduction }, signal });
          for await (const data of eventsOf(stream)) {
            const state: Trace = JSON.parse(data);
            setTrace(state);
            if (!isUnderWay(state)) return;
          }
        } catch (cause) {
          if (signal.aborted) return;
          if (!Problem.from(cause).isPassing) return setProblem(Problem.from(cause));
        }
        // The stream broke, the server stopped, or the trace was deleted. Asking again tells which.
        await untilBack();
      }
    }
    void follow();
    return () => leaving.abort();
  }, [api, id, reduction]);

  return { trace, problem };
}

/** The data of each event, which the server puts on one line. Ends quietly where the stream breaks. */
async function* eventsOf(response: Response): AsyncGenerator<string> {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (;;) {
    const watchdog = setTimeout(() => reader.cancel(), LONGEST_SILENCE_MS);
    const chunk = await reader.read().catch(() => undefined);
    clearTimeout(watchdog);
    if (!chunk || chunk.done) return;
    const lines = (unfinished + chunk.value).split('\n');
    unfinished = lines.pop()!;
    for (const line of lines) if (line.startsWith('data:')) yield line.slice('data:'.length);
  }
}
