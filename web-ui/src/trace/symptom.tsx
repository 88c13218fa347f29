import type { Trace } from '../api/types';

/** An error's message can be a whole response body. */
const LONGEST_HEADLINE = 180;

interface Parts {
  /** Such as `TypeError:`. */
  kind: string;
  text: string;
  isCode?: boolean;
  /** Such as `cart.js:41:7`. */
  place?: string;
}

export function symptomParts({ symptomDefinition: symptom }: Trace): Parts {
  if (!symptom) return { kind: '', text: 'A visit with no uncaught error' };
  if (symptom.type === 'when') return { kind: 'Condition:', text: symptom.expression, isCode: true };
  if (symptom.type === 'reaches') return { kind: 'Line run:', text: `${symptom.file}:${symptom.line}`, isCode: true };
  if (symptom.type === 'error' && !symptom.like) return { kind: 'An error that contains:', text: symptom.text };

  const { name, message, place } = symptom.type === 'error' ? symptom.like! : symptom.error;
  const script = place?.url.split(/[?#]/)[0] ?? '';
  const file = cutShort(script.split('/').at(-1) || script);
  return { kind: `${name || 'Thrown'}:`, text: message, place: place ? `${file}:${place.line}:${place.column}` : '' };
}

export const isCutShort = (text: string) => text.length > LONGEST_HEADLINE;

export const cutShort = (text: string) =>
  isCutShort(text) ? `${text.slice(0, LONGEST_HEADLINE).toWellFormed()}…` : text;

export function SymptomText({ trace }: { trace: Trace }) {
  const { kind, text, isCode } = symptomParts(trace);
  return (
    <>
      {kind && <span class="symptom-kind">{cutShort(kind)} </span>}
      {isCode ? <code>{cutShort(text)}</code> : cutShort(text)}
    </>
  );
}
