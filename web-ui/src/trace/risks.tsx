// What else can fail in the code that the steps run.
import { useState } from 'preact/hooks';
import type { Risk } from '../api/types';
import { Section } from '../controls/titles';
import { nameOf, SourceDialog } from '../source/source-dialog';

const labelOf = ({ definite }: Risk): string => (definite ? 'Fails at' : 'May fail at');

export function Risks({ risks }: { risks: Risk[] }) {
  const [opened, setOpened] = useState<Risk>();
  return (
    <Section
      title="Other risks near these steps"
      note="Found by analysing the code from the states that these steps reach. No replay has shown them."
    >
      <ul class="bullets">
        {risks.map((risk, index) => (
          <li key={index}>
            <button type="button" class="opener verbatim" title="Show the source" onClick={() => setOpened(risk)}>
              {labelOf(risk)} {nameOf(risk.place)}
            </button>
            <p class="verbatim">{risk.message}</p>
          </li>
        ))}
      </ul>
      {opened && (
        <SourceDialog title="A risk" places={[[labelOf(opened), opened.place]]} onClose={() => setOpened(undefined)} />
      )}
    </Section>
  );
}
