import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { isUnderWay } from '../api/progress';
import type { Group, Trace, TracePage } from '../api/types';
import { useLoad } from '../api/use-load';
import { Icon } from '../controls/icon';
import { Ago, counted, figure } from '../controls/quantities';
import { Pending } from '../controls/states';
import { Link } from '../shell/address';
import { useSession } from '../shell/session';
import { StatusBadge } from '../trace/status';
import { symptomParts, SymptomText } from '../trace/symptom';

const MEMBERS_AT_ONCE = 10;

/** Lists are polled: a stream for each row would use up the browser's six connections. */
export const refreshMs = (traces: Trace[]) => (traces.some(isUnderWay) ? 1500 : 10_000);

export function GroupRow({ group: { id, traces, latest } }: { group: Group }) {
  const [isOpen, setIsOpen] = useState(false);
  const { place } = symptomParts(latest);
  return (
    <li>
      <Row trace={latest} title={<SymptomText trace={latest} />}>
        {traces > 1 && (
          <button type="button" class="opener" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
            <Icon name="right" />
            {counted(traces, 'trace')}
          </button>
        )}
        {place && <code>{place}</code>}
        <span>{latest.app}</span>
        {traces === 1 && latest.name && <span>{latest.name}</span>}
      </Row>
      {isOpen && traces > 1 && (
        <ul class="rows members" aria-label="Traces with this error">
          <Members group={id} cursor={null} />
        </ul>
      )}
    </li>
  );
}

/** One page of a group, and after it the next, once that is asked for. */
function Members({ group, cursor }: { group: string; cursor: string | null }) {
  const { api } = useSession();
  const [showsMore, setShowsMore] = useState(false);
  const page = useLoad(
    `${group} ${cursor}`,
    (signal) => api.json<TracePage>('traces', { query: { group, cursor, limit: MEMBERS_AT_ONCE }, signal }),
    ({ traces }) => refreshMs(traces),
  );
  if (!page.value) {
    return (
      <li class="row">
        <Pending of={page} />
      </li>
    );
  }
  const { traces, next } = page.value;
  return (
    <>
      {traces.map((trace) => (
        <li key={trace.id}>
          <Row trace={trace} title={trace.name || `Trace ${trace.id}`}>
            <span>{trace.startUrl}</span>
          </Row>
        </li>
      ))}
      {next && (
        <li class="row">
          <button type="button" class="opener" aria-expanded={showsMore} onClick={() => setShowsMore(!showsMore)}>
            <Icon name="right" />
            Older traces
          </button>
        </li>
      )}
      {next && showsMore && <Members group={group} cursor={next} />}
    </>
  );
}

function Row({ trace, title, children }: { trace: Trace; title: ComponentChildren; children: ComponentChildren }) {
  const { before, after } = trace.steps;
  return (
    <div class="row trace-row">
      <div class="row-main">
        <Link to={`/traces/${trace.id}`} class="row-title">
          {title}
        </Link>
        <div class="facts">{children}</div>
      </div>
      <StatusBadge trace={trace} />
      <span class="row-steps">
        {after === null || after === before ? (
          counted(before, 'step')
        ) : (
          <>
            {figure(before)} → <strong>{counted(after, 'step')}</strong>
          </>
        )}
      </span>
      <Ago when={trace.created} />
    </div>
  );
}
