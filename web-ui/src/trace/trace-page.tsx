// One trace: its symptom, then how far its reduction is, or what came of it.
import { useState } from 'preact/hooks';
import { isUnderWay, useProgress } from '../api/progress';
import type { Details, Trace } from '../api/types';
import { useLoad } from '../api/use-load';
import { counted } from '../controls/quantities';
import { DeadEnd, Loading, Notice, Pending } from '../controls/states';
import { Section } from '../controls/titles';
import { DependenceGraph } from '../graph/dependence-graph';
import { useSession } from '../shell/session';
import type { Suggestion } from '../upload/symptom-fields';
import { Actions } from './actions';
import { Downloads } from './downloads';
import { EnvironmentFacts } from './environment';
import { Header, Reductions } from './header';
import { NoResult } from './no-result';
import { outcomeOf, Progress } from './progress';
import { ReduceDialog } from './reduce-dialog';
import { Risks } from './risks';
import { Steps } from './steps';
import { Timeline } from './timeline';

export function TracePage({ id, reduction }: { id: string; reduction: string | null }) {
  const { trace, problem } = useProgress(useSession().api, id, reduction);
  if (!problem) return trace ? <Found trace={trace} /> : <Loading />;

  if (reduction !== null && !trace) {
    return (
      <DeadEnd
        icon="search"
        title="This reduction cannot be shown"
        to={`/traces/${id}${location.hash}`}
        way="Open the latest"
      >
        {problem.message}
      </DeadEnd>
    );
  }
  const isGone = problem.status === 404;
  return (
    <DeadEnd
      icon={isGone ? 'bin' : 'warning'}
      title={isGone ? 'This trace is gone' : 'This trace cannot be shown'}
      to="/"
      way="Show all traces"
    >
      {isGone ? 'It was deleted, or the address is wrong.' : problem.message}
    </DeadEnd>
  );
}

function Found({ trace }: { trace: Trace }) {
  const { api, me } = useSession();
  const [again, setAgain] = useState<{ suggestion?: Suggestion }>();
  const reduceAgain = (suggestion?: Suggestion) => setAgain({ suggestion });
  // With no symptom, nothing was replayed.
  const hasDetails = trace.status === 'reduced' || (trace.status === 'not_reproduced' && trace.symptom !== null);
  const loaded = useLoad(`${hasDetails} ${trace.reduction}`, async (signal) => {
    const options = { query: { reduction: trace.reduction }, signal };
    return hasDetails ? api.json<Details>(`traces/${trace.id}/details`, options) : undefined;
  });
  const details = loaded.value;

  return (
    <>
      <Header trace={trace} />
      <Actions trace={trace} onReduceAgain={() => reduceAgain()} />
      <Reductions trace={trace} />
      <p role="status" class="unseen">
        {outcomeOf(trace)}
      </p>
      {isUnderWay(trace) && <Progress trace={trace} />}
      {!isUnderWay(trace) && trace.status !== 'reduced' && (
        <NoResult trace={trace} details={details} onReduceAgain={me && reduceAgain} />
      )}
      {hasDetails && !details && <Pending of={loaded} />}
      {details && <Findings trace={trace} details={details} />}
      {(details || !hasDetails || loaded.problem) && (
        <div class="halves">
          <Downloads trace={trace} />
          {details && <EnvironmentFacts trace={trace} details={details} />}
        </div>
      )}
      {again && <ReduceDialog trace={trace} suggestion={again.suggestion} onClose={() => setAgain(undefined)} />}
    </>
  );
}

function Findings({ trace, details }: { trace: Trace; details: Details }) {
  const { steps, visit, dependences, warnings, risks } = details;
  return (
    <>
      {trace.status === 'reduced' && <Steps trace={trace} details={details} />}
      {warnings.length > 0 && (
        <Notice tone="warning">
          <h2>{counted(warnings.length, 'warning')}</h2>
          <ul class="bullets">
            {warnings.map((warning) => (
              <li key={warning}>{warning}</li>
            ))}
          </ul>
        </Notice>
      )}
      {risks.length > 0 && <Risks risks={risks} />}
      {visit.length > 0 && <Timeline details={details} isReduced={trace.status === 'reduced'} />}
      {steps.length > 1 && (
        <Section
          title="Event dependence graph"
          note="An arrow goes from a step that wrote something to the step that needs it. Click one for the source."
        >
          <DependenceGraph steps={steps.map((step) => step.description)} dependences={dependences} />
        </Section>
      )}
    </>
  );
}
