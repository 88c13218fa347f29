// A reduction that is under way.
import type { Trace } from '../api/types';
import { Icon } from '../controls/icon';
import { counted, figure } from '../controls/quantities';
import { Notice } from '../controls/states';
import { STATUS_NAMES } from './status';

const STAGES = [
  { id: 'replay', name: 'Replay', doing: 'Replaying the whole visit' },
  { id: 'slice', name: 'Slice', doing: 'Tracing the symptom back' },
  { id: 'search', name: 'Search', doing: 'Dropping steps' },
  { id: 'simplify', name: 'Simplify', doing: 'Simplifying the steps' },
  { id: 'verify', name: 'Verify', doing: 'Verifying in a fresh browser' },
  { id: 'explain', name: 'Explain', doing: 'Taking screenshots' },
];

/** Changes with the stage and not with each replay, so that it can be read aloud. */
export function outcomeOf({ status, stage, steps }: Trace): string {
  if (status === 'queued') return 'Waiting for a worker';
  if (status === 'running') return STAGES.find(({ id }) => id === stage)?.doing ?? 'Starting the browser';
  if (status === 'reduced') return `Reduced ${counted(steps.before, 'step')} to ${figure(steps.after ?? 0)}`;
  return STATUS_NAMES[status];
}

export function Progress({ trace }: { trace: Trace }) {
  const { before } = trace.steps;
  const left = trace.steps.after ?? before;
  const skipped = { auto: '', search: 'slice', slice: 'search' }[trace.strategy];
  const stages = STAGES.filter(({ id }) => id !== skipped);
  const now = stages.findIndex(({ id }) => id === trace.stage);
  return (
    <section class="card padded stack progress" aria-label="Progress">
      <h2>{outcomeOf(trace)}…</h2>
      <div class="tally">
        <p>
          <strong>{figure(left)}</strong> of {counted(before, 'step')} left
        </p>
        <p class="quiet">{counted(trace.replays, 'replay')}</p>
      </div>
      <div class={`meter ${trace.status}`} aria-hidden="true">
        <div style={{ width: `${(100 * left) / Math.max(before, left, 1)}%` }} />
      </div>
      <ol class="stages">
        {stages.map(({ id, name }, position) => (
          <li key={id} class={position < now ? 'done' : ''} aria-current={position === now ? 'step' : undefined}>
            <span class="stage-mark">{position < now && <Icon name="check" />}</span>
            {name}
          </li>
        ))}
      </ol>
      {trace.message && <Notice tone="warning">An earlier try ended: {trace.message}</Notice>}
      <p class="hint">You can leave this page. The reduction goes on.</p>
    </section>
  );
}
