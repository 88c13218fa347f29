// Why a reduction gave no steps, and what to try next.
import type { Details, Trace } from '../api/types';
import { Icon } from '../controls/icon';
import type { Suggestion } from '../upload/symptom-fields';

interface Props {
  trace: Trace;
  details: Details | undefined;
  /** Absent for whoever may not. */
  onReduceAgain?(suggestion?: Suggestion): void;
}

export function NoResult({ trace, details, onReduceAgain }: Props) {
  const hasFailed = trace.status === 'failed';
  const title = hasFailed
    ? 'The reduction failed'
    : trace.symptom
      ? 'The bug was not reproduced'
      : 'What shows the bug?';
  return (
    <section class={`card padded stack no-result ${trace.status}`} aria-label="Outcome">
      <h2>
        <Icon name="warning" />
        {title}
      </h2>
      <p>{trace.message}</p>
      {details?.divergence && (
        <div class="field">
          <h3>Where the replay left the recording</h3>
          <p>{details.divergence}</p>
        </div>
      )}
      {details?.errors.length === 0 && <p class="quiet">The replay had no uncaught error.</p>}
      {details && details.errors.length > 0 && (
        <div class="field">
          <h3>Errors that did show</h3>
          <ul class="card rows">
            {details.errors.map((error) => (
              <li key={error} class="row">
                <code class="row-main">{error}</code>
                {onReduceAgain && (
                  <button
                    type="button"
                    class="button small"
                    onClick={() => onReduceAgain({ kind: 'error', text: searchedPart(error) })}
                  >
                    Reduce for this error
                  </button>
                )}
              </li>
            ))}
          </ul>
        </div>
      )}
      {onReduceAgain && (
        <div>
          <button
            type="button"
            class="button primary"
            onClick={() => onReduceAgain(hasFailed ? undefined : { kind: 'when' })}
          >
            {hasFailed ? 'Try again' : 'Choose a symptom'}
          </button>
        </div>
      )}
    </section>
  );
}

/** Its first line, without the place that the server adds. */
const searchedPart = (error: string) => error.replace(/ \([^()]*:\d+:\d+\)$/, '').split('\n')[0];
