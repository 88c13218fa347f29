// The whole visit. Dropped steps are folded, so that the page does not grow with the visit.
import { useMemo, useState } from 'preact/hooks';
import type { Details, RecordedStep } from '../api/types';
import { Icon } from '../controls/icon';
import { clock, counted, figure } from '../controls/quantities';
import { Section } from '../controls/titles';
import { Strip } from './strip';

const SHOWN_AT_ONCE = 100;

/** A kept step with its number in the result, or the steps between two such. `from` is a position in the visit. */
type Stretch = { from: number; steps: RecordedStep[]; number?: number };

export function Timeline({ details, isReduced }: { details: Details; isReduced: boolean }) {
  const { visit, duration } = details;
  const stretches = useMemo(() => stretchesOf(details), [details]);
  const kept = stretches.flatMap(({ number, steps }) => (number ? [{ number, at: steps[0]!.at }] : []));
  const lit = kept.length > 0 ? ' The kept steps are lit.' : '';
  return (
    <Section title="The whole visit" note={`${counted(visit.length, 'step')} in ${clock(duration)}.${lit}`}>
      <div class="card">
        <Strip visit={visit} duration={duration} kept={kept} />
        <ol class="timeline">
          {stretches.map(({ from, steps, number }) => (
            <li key={from} class={number ? 'kept' : ''}>
              {number ? (
                <Entry step={steps[0]!} position={from} number={number} />
              ) : (
                <Fold from={from} steps={steps} noun={isReduced ? 'dropped step' : 'step'} />
              )}
            </li>
          ))}
        </ol>
      </div>
    </Section>
  );
}

function stretchesOf({ visit, steps }: Details): Stretch[] {
  const numbers = new Map(steps.map(({ recorded }, index) => [recorded, index + 1]));
  const stretches: Stretch[] = [];
  for (const [from, step] of visit.entries()) {
    const number = numbers.get(from + 1);
    const last = stretches.at(-1);
    if (last && !last.number && !number) last.steps.push(step);
    else stretches.push({ from, steps: [step], number });
  }
  return stretches;
}

function Entry({ step, position, number }: { step: RecordedStep; position: number; number?: number }) {
  return (
    <div class="entry">
      <span class="entry-time">{clock(step.at)}</span>
      <span class={number ? 'number' : 'dot'}>
        {number && <span class="unseen">Kept as step </span>}
        {number}
      </span>
      <span class="verbatim">{step.description}</span>
      <span class="entry-place">#{figure(position + 1)}</span>
    </div>
  );
}

/** A long stretch opens to at most a hundred shorter ones, so any step of 10,000 is two clicks away. */
function Fold({ from, steps, noun }: { from: number; steps: RecordedStep[]; noun: string }) {
  const [isOpen, setIsOpen] = useState(false);
  let size = 1;
  while (steps.length > size * SHOWN_AT_ONCE) size *= SHOWN_AT_ONCE;
  const starts = Array.from({ length: isOpen ? Math.ceil(steps.length / size) : 0 }, (_, index) => index * size);
  return (
    <>
      <button type="button" class="entry fold" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
        <span class="entry-time">{clock(steps[0]!.at)}</span>
        <Icon name="right" />
        <span>{counted(steps.length, noun)}</span>
        <span class="entry-place">
          #{figure(from + 1)}
          {steps.length > 1 && `–${figure(from + steps.length)}`}
        </span>
      </button>
      {isOpen && (
        <ol class="unfolded">
          {starts.map((start) => (
            <li key={start}>
              {size === 1 ? (
                <Entry step={steps[start]!} position={from + start} />
              ) : (
                <Fold from={from + start} steps={steps.slice(start, start + size)} noun={noun} />
              )}
            </li>
          ))}
        </ol>
      )}
    </>
  );
}
