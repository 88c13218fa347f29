import { useState } from 'preact/hooks';
import type { Level, Queued, ReductionRequest, Strategy, Trace } from '../api/types';
import { Cancel, Dialog } from '../controls/dialog';
import { Choice, Form, Submit, type Fields } from '../controls/form';
import { navigate } from '../shell/address';
import { useSession } from '../shell/session';
import { SymptomFields, symptomIn, type Suggestion } from '../upload/symptom-fields';

const STRATEGIES: Record<Strategy, string> = {
  auto: 'auto: the slice guides a search',
  search: 'search: no script is instrumented',
  slice: 'slice: the slice alone, verified',
};
const LEVELS: Record<Level, string> = {
  weak: 'weak: the likeliest dependences first',
  dom: 'dom: variables, and the DOM by node',
  'coarse-dom': 'coarse-dom: the DOM as one variable',
  js: 'js: variables and properties only',
  handler: 'handler: every step that had an effect',
};

export function ReduceDialog({
  trace,
  suggestion,
  onClose,
}: {
  trace: Trace;
  suggestion?: Suggestion;
  onClose(): void;
}) {
  const { api } = useSession();
  const [strategy, setStrategy] = useState(trace.strategy);
  const [level, setLevel] = useState(trace.level);
  const takesSlice = strategy !== 'search';

  async function reduce(fields: Fields) {
    const json: ReductionRequest = { ...symptomIn(fields), strategy, ...(takesSlice && { level }) };
    const { reduction } = await api.json<Queued>(`traces/${trace.id}/reductions`, { method: 'POST', json });
    onClose();
    navigate(`/traces/${trace.id}?reduction=${reduction}`);
  }

  const buttons = (
    <>
      <Cancel onClick={onClose} />
      <Submit>Reduce</Submit>
    </>
  );
  const isLatest = trace.reduction === trace.reductions;
  const usual = isLatest ? (trace.symptom ? 'The same' : undefined) : 'That of the latest reduction';
  return (
    <Dialog title="Reduce again" onClose={onClose}>
      <Form onSubmit={reduce} buttons={buttons}>
        <p class="quiet">Earlier results stay. A reduction that is under way ends.</p>
        <SymptomFields usual={usual} suggestion={suggestion} />
        <Choice label="Strategy" options={STRATEGIES} value={strategy} onChange={setStrategy} />
        {takesSlice && <Choice label="Level" options={LEVELS} value={level} onChange={setLevel} />}
      </Form>
    </Dialog>
  );
}
