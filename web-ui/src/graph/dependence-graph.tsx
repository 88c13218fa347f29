// The event dependence graph, drawn and in words. It knows nothing of the API or of the page around it.
import { useMemo, useState } from 'preact/hooks';
import type { Dependence, Place } from '../api/types';
import { nameOf, SourceDialog } from '../source/source-dialog';
import { LABEL, layOut, NODE } from './layout';
import './graph.css';

/** Beyond this, a drawing is a thicket, and the words do better alone. */
const MOST_DRAWN = 150;
const MOST_UNFOLDED = 8;

interface Props {
  /** Their descriptions. */
  steps: string[];
  dependences: Dependence[];
}

interface Pointing {
  pointed: Dependence | undefined;
  /** The handlers of an edge, which are the same in both forms. */
  handlers(dependence: Dependence): { onPointerEnter(): void; onPointerLeave(): void; onClick(): void };
}

export function DependenceGraph({ steps, dependences }: Props) {
  const [pointed, setPointed] = useState<Dependence>();
  const [opened, setOpened] = useState<Dependence>();
  const handlers: Pointing['handlers'] = (dependence) => ({
    onPointerEnter: () => setPointed(dependence),
    onPointerLeave: () => setPointed(undefined),
    onClick: () => (dependence.writtenAt ?? dependence.readAt) && setOpened(dependence),
  });
  if (dependences.length === 0) return <p class="card padded quiet">No step was seen to read what another wrote.</p>;

  return (
    <div class="card graph">
      {dependences.length <= MOST_DRAWN && <Drawing {...{ steps, dependences, pointed, handlers }} />}
      <details open={dependences.length <= MOST_UNFOLDED}>
        <summary>The dependences in words ({dependences.length})</summary>
        <ul>
          {dependences.map((dependence, index) => (
            <li key={index} class={dependence === pointed ? 'pointed' : ''} {...handlers(dependence)}>
              <span>
                Step {dependence.step} depends on step {dependence.on} for {dependence.what}.
              </span>{' '}
              <Places of={dependence} />
            </li>
          ))}
        </ul>
      </details>
      {opened && (
        <SourceDialog
          title={`Why step ${opened.step} needs step ${opened.on}`}
          places={[
            ['Written at', opened.writtenAt],
            ['Read at', opened.readAt],
          ]}
          onClose={() => setOpened(undefined)}
        />
      )}
    </div>
  );
}

function Drawing({ steps, dependences, pointed, handlers }: Props & Pointing) {
  const { arcs, nodeTop, leftOf, width, height } = useMemo(
    () => layOut(steps.length, dependences),
    [steps.length, dependences],
  );
  const pointing = (dependence: Dependence) => ({
    class: dependence === pointed ? 'edge pointed' : 'edge',
    ...handlers(dependence),
  });
  return (
    <div class="drawing" role="group" aria-label="Drawing of the graph" tabIndex={0}>
      <svg width={width} height={height} role="img" aria-label="Steps joined by arrows. The same follows in words.">
        {arcs.map(({ dependence, line, arrow }, index) => (
          <g key={index} {...pointing(dependence)}>
            <path class="edge-line" d={line} />
            <path class="edge-arrow" d={arrow} />
          </g>
        ))}
        {arcs.map(({ dependence, label }, index) => (
          <foreignObject key={index} {...label} {...LABEL}>
            <p title={dependence.what} {...pointing(dependence)}>
              {dependence.what}
            </p>
          </foreignObject>
        ))}
        {steps.map((description, index) => (
          <foreignObject key={index} x={leftOf(index + 1)} y={nodeTop} {...NODE}>
            <div class="node" title={description}>
              <span class="number">{index + 1}</span>
              <span>{description}</span>
            </div>
          </foreignObject>
        ))}
      </svg>
    </div>
  );
}

function Places({ of: { writtenAt, readAt } }: { of: Dependence }) {
  if (!writtenAt && !readAt) return <span class="quiet">Written and read by the browser</span>;
  const place = (at: Place | null) =>
    at ? (
      <>
        at <code>{nameOf(at)}</code>
      </>
    ) : (
      'by the browser'
    );
  return (
    // Its click rises to the edge's handler. It is a button for the keyboard's sake.
    <button type="button" class="opener">
      Written {place(writtenAt)}, read {place(readAt)}
    </button>
  );
}
