// The visit at a glance: how busy it was over time, and where the kept steps are. The list below says the same in words.
import type { RecordedStep } from '../api/types';
import { clock } from '../controls/quantities';

const BARS = 96;
/** Labels that are nearer than this part of the width would overlap on a phone, and become one. */
const LEAST_GAP = 0.14;

type Kept = { number: number; at: number };

export function Strip({ visit, duration, kept }: { visit: RecordedStep[]; duration: number; kept: Kept[] }) {
  const length = Math.max(duration, visit.at(-1)?.at ?? 0, 1);
  const barOf = (at: number) => Math.min(BARS - 1, Math.floor((at / length) * BARS));
  const counts = Array.from({ length: BARS }, () => 0);
  for (const { at } of visit) counts[barOf(at)]!++;
  const busiest = Math.max(...counts);
  const lit = new Set(kept.map(({ at }) => barOf(at)));

  const labels: { bar: number; first: number; last: number }[] = [];
  for (const { number, at } of kept) {
    const previous = labels.at(-1);
    if (previous && barOf(at) - previous.bar < LEAST_GAP * BARS) previous.last = number;
    else labels.push({ bar: barOf(at), first: number, last: number });
  }

  return (
    <div class="strip" aria-hidden="true">
      {labels.length > 0 && (
        <div class="strip-labels">
          {labels.map(({ bar, first, last }) => (
            <span key={first} class="number" style={{ left: `${((bar + 0.5) / BARS) * 100}%` }}>
              {first === last ? first : `${first}–${last}`}
            </span>
          ))}
        </div>
      )}
      <div class="strip-bars">
        {counts.map((count, bar) => (
          <span
            key={bar}
            class={lit.has(bar) ? 'lit' : ''}
            style={{ height: `${lit.has(bar) ? 100 : (65 * count) / busiest}%` }}
          />
        ))}
      </div>
      <div class="strip-scale">
        <span>{clock(0)}</span>
        <span>{clock(length / 2)}</span>
        <span>{clock(length)}</span>
      </div>
    </div>
  );
}
