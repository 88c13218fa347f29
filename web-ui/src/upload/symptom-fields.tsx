// The part of a form that says what must show again.
import { useState } from 'preact/hooks';
import type { ReductionRequest } from '../api/types';
import { Choice, Field, type Fields } from '../controls/form';

const KINDS = {
  error: { label: 'Text of the error', example: 'is not a function', hint: 'A part of its type or message.' },
  when: {
    label: 'Condition',
    example: "document.body.innerText.includes('NaN')",
    hint: 'JavaScript that is true in the page once the bug has struck.',
  },
  reaches: { label: 'File and line', example: 'cart.js:41', hint: 'The end of the script’s address, as it is served.' },
};

export type Kind = keyof typeof KINDS | '';
export type Suggestion = { kind: Kind; text?: string };

export function symptomIn(fields: Fields): ReductionRequest {
  return fields('kind') ? { [fields('kind')]: fields('symptom') } : {};
}

/** `usual` says what the server takes where none is given. Without it, one must be given. */
export function SymptomFields({ usual, suggestion }: { usual?: string; suggestion?: Suggestion }) {
  const [kind, setKind] = useState<string>(suggestion?.kind ?? (usual ? '' : 'when'));
  const options = {
    ...(usual && { '': usual }),
    error: 'An error with a certain text',
    when: 'A condition on the page',
    reaches: 'A line of code being run',
  };
  const words = kind ? KINDS[kind as keyof typeof KINDS] : undefined;
  return (
    <>
      <Choice<string> label="Symptom" name="kind" options={options} value={kind} onChange={setKind} />
      {words && (
        <Field key={kind} label={words.label} hint={words.hint}>
          {(field) => (
            <input
              {...field}
              name="symptom"
              class="code"
              placeholder={words.example}
              defaultValue={kind === suggestion?.kind ? suggestion.text : undefined}
              autocapitalize="off"
              spellcheck={false}
              pattern=".*\S.*"
              required
            />
          )}
        </Field>
      )}
    </>
  );
}
