// The visit at a glance: how busy it was over time, and where the kept steps are. The list below says the same in words.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { RecordedStep } from '../api/types';
import { clock } from '../controls/quantities';

const BARS = 96;
/** Labels that are nearer than this would overlap, and become one. */
const LEAST_GAP_PX = 32;

type Kept = { number: number; at: number };

export function Strip({ visit, duration, kept }: { visit: RecordedStep[]; duration: number; kept: Kept[] }) {
  const length = Math.max(duration, visit.at(-1)?.at ?? 0, 1);
  const barOf = (at: number) => Math.min(BARS - 1, Math.floor((at / length) * BARS));
  const counts = Array.from({ length: BARS }, () => 0);
  for (const { at } of visit) counts[barOf(at)]!++;
  const busiest = Math.max(...counts);
  const lit = new Set(kept.map(({ at }) => barOf(at)));

  const bars = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(innerWidth);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry!.contentRect.width));
    observer.observe(bars.current!);
    return () => observer.disconnect();
  }, []);

  const partOf = ({ at }: Kept) => (barOf(at) + 0.5) / BARS;
  const labels: { first: Kept; last: Kept }[] = [];
  for (const step of kept) {
    const previous = labels.at(-1);
    if (previous && (partOf(step) - partOf(previous.last)) * width < LEAST_GAP_PX) previous.last = step;
    else labels.push({ first: step, last: step });
  }

  return (
    <div class="strip" aria-hidden="true">
      {labels.length > 0 && (
        <div class="strip-labels">
          {labels.map(({ first, last }) => (
            <span key={first.number} class="number" style={{ left: `${(partOf(first) + partOf(last)) * 50}%` }}>
              {first === last ? first.number : `${first.number}–${last.number}`}
            </span>
          ))}
        </div>
      )}
      <div class="strip-bars" ref={bars}>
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
