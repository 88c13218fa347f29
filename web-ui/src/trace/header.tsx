import type { Trace } from '../api/types';
import { OutsideLink } from '../controls/outside-link';
import { Ago } from '../controls/quantities';
import { PageTitle } from '../controls/titles';
import { Link } from '../shell/address';
import { StatusBadge } from './status';
import { cutShort, isCutShort, symptomParts, SymptomText } from './symptom';

/** How many numbers to show on each side of the one that is open. */
const NEIGHBOURS = 3;

export function Header({ trace }: { trace: Trace }) {
  const { kind, text, place } = symptomParts(trace);
  return (
    <div class="trace-head">
      <PageTitle title={cutShort(`${kind} ${text}`.trim())}>
        <SymptomText trace={trace} />
      </PageTitle>
      {isCutShort(text) && (
        <details>
          <summary>The whole text</summary>
          <pre>{text}</pre>
        </details>
      )}
      <div class="facts">
        <StatusBadge trace={trace} />
        {place && <code>{place}</code>}
        <OutsideLink to={trace.startUrl}>{cutShort(trace.startUrl)}</OutsideLink>
        {trace.name && <span>{trace.name}</span>}
        <Ago when={trace.created} />
      </div>
    </div>
  );
}

export function Reductions({ trace: { id, reduction, reductions } }: { trace: Trace }) {
  if (reductions < 2) return null;
  const all = Array.from({ length: reductions }, (_, index) => index + 1);
  const near = all.filter((number) => Math.abs(number - reduction) <= NEIGHBOURS || [1, reductions].includes(number));
  return (
    <nav class="reductions" aria-label="Reductions">
      <span class="quiet">Reduction</span>
      {near.map((number) => (
        // The fragment holds a share link's secret.
        <Link key={number} to={`/traces/${id}?reduction=${number}${location.hash}`} isCurrent={number === reduction}>
          {number === reductions ? `${number} (latest)` : number}
        </Link>
      ))}
    </nav>
  );
}
