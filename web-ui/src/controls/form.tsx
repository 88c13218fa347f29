import { createContext, type ComponentChildren } from 'preact';
import { useContext, useId } from 'preact/hooks';
import { useAction } from '../api/use-action';
import { Failure } from './states';

/** Gives a field's trimmed text, by its name. It is empty for a box that is not ticked. */
export type Fields = (name: string) => string;

interface FormProps {
  /** What it throws is shown above the buttons. */
  onSubmit(fields: Fields): Promise<unknown>;
  buttons: ComponentChildren;
  children: ComponentChildren;
}

const IsBusy = createContext(false);

export function Form({ onSubmit, buttons, children }: FormProps) {
  const action = useAction();
  return (
    <form
      class="stack"
      onSubmit={(event) => {
        event.preventDefault();
        const fields = fieldsOf(event.currentTarget);
        action.run(() => onSubmit(fields));
      }}
    >
      {children}
      <Failure problem={action.problem} />
      <div class="buttons">
        <IsBusy value={action.isBusy}>{buttons}</IsBusy>
      </div>
    </form>
  );
}

export function fieldsOf(form: HTMLFormElement): Fields {
  const data = new FormData(form);
  return (name) => String(data.get(name) ?? '').trim();
}

/** Not `disabled` while it works, because that would drop the focus. */
export function Submit({ tone = 'primary', children }: { tone?: 'primary' | 'danger'; children: ComponentChildren }) {
  return (
    <button type="submit" class={`button ${tone}`} aria-disabled={useContext(IsBusy)}>
      {children}
    </button>
  );
}

interface FieldProps {
  label: string;
  hint?: ComponentChildren;
  /** Is given the attributes that tie the control to its label and hint. */
  children(attributes: { id: string; 'aria-describedby': string | undefined }): ComponentChildren;
}

export function Field({ label, hint, children }: FieldProps) {
  const id = useId();
  const hintId = hint ? `${id}-hint` : undefined;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': hintId })}
      {hint && (
        <p id={hintId} class="hint">
          {hint}
        </p>
      )}
    </div>
  );
}

interface ChoiceProps<Value extends string> {
  label: string;
  hint?: ComponentChildren;
  name?: string;
  /** The words for each value. */
  options: Record<Value, string>;
  value: Value;
  onChange(value: Value): void;
}

export function Choice<Value extends string>({ label, hint, name, options, value, onChange }: ChoiceProps<Value>) {
  return (
    <Field label={label} hint={hint}>
      {(field) => (
        <select {...field} name={name} value={value} onChange={(event) => onChange(event.currentTarget.value as Value)}>
          {Object.entries<string>(options).map(([option, words]) => (
            <option key={option} value={option}>
              {words}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
