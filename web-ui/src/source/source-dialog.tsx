// The source at the places of a step, an edge or the error.
import type { Place } from '../api/types';
import { Dialog } from '../controls/dialog';
import './source.css';

export type Labelled = [label: string, place: Place | null];

export const nameOf = ({ file, line }: Place): string => `${file}:${line}`;

export function SourceDialog({ title, places, onClose }: { title: string; places: Labelled[]; onClose(): void }) {
  return (
    <Dialog title={title} size="wide" onClose={onClose}>
      {places.map(([label, place], index) => place && <Listing key={index} label={label} place={place} />)}
    </Dialog>
  );
}

function Listing({ label, place }: { label: string; place: Place }) {
  const heading = `${label} ${nameOf(place)}`;
  return (
    <section class="listing">
      <h3>
        {label} <code>{nameOf(place)}</code>
      </h3>
      {place.lines.length === 0 ? (
        <p class="quiet">The source map does not hold the text of this file.</p>
      ) : (
        <pre role="group" aria-label={heading} tabIndex={0}>
          {place.lines.map((text, index) => {
            const number = place.firstLine + index;
            const Line = number === place.line ? 'mark' : 'span';
            return (
              <Line key={number} data-line={number}>
                {text}
              </Line>
            );
          })}
        </pre>
      )}
    </section>
  );
}
