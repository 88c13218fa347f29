// `alert`, `confirm` and `prompt`, with their answers.
import { now } from '../../clock.ts';
import { guarded, together, wrap } from '../../patching.ts';
import type { TagSource } from '../reports.ts';

export const recordDialogs: TagSource = ({ report }) => {
  const tell = guarded((at: number, message: unknown, answer: unknown) => {
    const [accepted, text] = [answer !== false && answer !== null, typeof answer === 'string' ? answer : ''];
    report({ dialog: { at, message: String(message ?? ''), accepted, text } });
  });
  return together(
    ...(['alert', 'confirm', 'prompt'] as const).map((name) =>
      wrap(globalThis, name, (call, args) => {
        const at = now();
        const answer = call(...args);
        tell(at, args[0], answer);
        return answer;
      }),
    ),
  );
};
