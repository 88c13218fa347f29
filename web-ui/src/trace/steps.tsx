// The steps that are left, each with the page just before it.
import { useState } from 'preact/hooks';
import type { Area, Details, KeptStep, Trace } from '../api/types';
import { Dialog } from '../controls/dialog';
import { Icon } from '../controls/icon';
import { counted } from '../controls/quantities';
import { Section } from '../controls/titles';
import { type Labelled, nameOf, SourceDialog } from '../source/source-dialog';
import { Screenshot } from './screenshot';

interface Scene {
  /** Absent for the page at the end. */
  number?: number;
  description: string;
  screenshot: number | null;
  target: Area | null;
  notes: string[];
  places: Labelled[];
}

export function Steps({ trace, details }: { trace: Trace; details: Details }) {
  const { steps, thrownAt, lastScreenshot, environment } = details;
  const [enlarged, setEnlarged] = useState<number>();
  const [opened, setOpened] = useState<Scene>();
  const scenes = steps.map((step, index) => sceneOf(step, index + 1, details));
  if (lastScreenshot !== null)
    scenes.push({
      description: 'The page at the end',
      screenshot: lastScreenshot,
      target: null,
      notes: thrownAt ? [`Thrown at ${nameOf(thrownAt)}`] : [],
      places: [['Thrown at', thrownAt]],
    });

  const picture = ({ number, screenshot, target }: Scene, isCloseUp: boolean) =>
    screenshot === null ? (
      <span class="picture no-picture">No screenshot</span>
    ) : (
      <Screenshot
        key={screenshot}
        trace={trace}
        number={screenshot}
        alt={number ? `The page before step ${number}` : 'The page at the end'}
        {...{ target, isCloseUp, viewport: environment.viewport }}
      />
    );
  const turn = (by: number) => setEnlarged((last = 0) => (last + by + scenes.length) % scenes.length);
  function turnByKey({ key, target }: KeyboardEvent) {
    const isPanning = target instanceof Element && target.matches('.panner') && target.scrollWidth > target.clientWidth;
    if (!isPanning && (key === 'ArrowLeft' || key === 'ArrowRight')) turn(key === 'ArrowLeft' ? -1 : 1);
  }
  const shown = enlarged === undefined ? undefined : scenes[enlarged];

  return (
    <Section
      title={steps.length > 0 ? `${counted(steps.length, 'step')} to reproduce` : 'Opening the page is enough'}
      note={`Cut from a visit of ${counted(trace.steps.before, 'step')}, and verified in a fresh browser.`}
    >
      <ol class={scenes.length === 4 || scenes.length < 3 ? 'steps pairs' : 'steps'}>
        {scenes.map((scene, index) => (
          <li key={index} class="card">
            <Caption scene={scene} onOpen={() => setOpened(scene)} />
            {scene.screenshot === null ? (
              picture(scene, true)
            ) : (
              <button type="button" class="enlarger" onClick={() => setEnlarged(index)}>
                <span class="unseen">Enlarge: </span>
                {picture(scene, true)}
                <Icon name="enlarge" />
              </button>
            )}
            {scene.notes.length > 0 && (
              <div class="cause">
                {scene.notes.map((note) => (
                  <p key={note} class="verbatim">
                    {note}
                  </p>
                ))}
              </div>
            )}
          </li>
        ))}
      </ol>
      {opened && (
        <SourceDialog
          title={opened.number ? `The code of step ${opened.number}` : 'The error'}
          places={opened.places}
          onClose={() => setOpened(undefined)}
        />
      )}
      {shown && (
        <Dialog
          title={shown.number ? `Step ${shown.number} of ${steps.length}` : 'At the end'}
          size="full"
          onClose={() => setEnlarged(undefined)}
          onKeyDown={turnByKey}
        >
          <div class="turner">
            <p aria-live="polite">{shown.description}</p>
            <button type="button" class="button" aria-label="Previous" onClick={() => turn(-1)}>
              <Icon name="left" />
            </button>
            <button type="button" class="button" aria-label="Next" onClick={() => turn(1)}>
              <Icon name="right" />
            </button>
          </div>
          <div class="panner" role="group" aria-label="Screenshot" tabIndex={0}>
            {picture(shown, false)}
          </div>
        </Dialog>
      )}
    </Section>
  );
}

function sceneOf(step: KeptStep, number: number, { thrownAt }: Details): Scene {
  const { handlers, reason, writtenAt, readAt } = step;
  const named = handlers.map(({ event, name, source }) => `Handler of ${event}: ${name} (${nameOf(source)})`);
  const places: Labelled[] = [
    ['Written at', writtenAt],
    ['Read at', readAt],
    ['Thrown at', thrownAt && !readAt && reason?.includes(nameOf(thrownAt)) ? thrownAt : null],
    ...handlers.map(({ event, source }): Labelled => [`Handler of ${event} at`, source]),
  ];
  return { ...step, number, notes: reason ? [...named, reason] : named, places };
}

function Caption({ scene: { number, description, places }, onOpen }: { scene: Scene; onOpen(): void }) {
  return (
    <p class="caption">
      <span class={number ? 'number' : 'number last'}>{number ?? <Icon name="flag" />}</span>
      {places.some(([, place]) => place) ? (
        <button type="button" class="opener verbatim" title="Show the source" onClick={onOpen}>
          {description}
        </button>
      ) : (
        <span class="verbatim">{description}</span>
      )}
    </p>
  );
}
