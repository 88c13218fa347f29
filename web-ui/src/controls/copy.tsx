import { useEffect, useState } from 'preact/hooks';
import { Icon } from './icon';

const CONFIRMED_MS = 4000;

interface CopyProps {
  text: string;
  /** What is copied, as in "Copy the command". */
  what: string;
  /** A main button shows its whole name. */
  isMain?: boolean;
}

export function CopyButton({ text, what, isMain }: CopyProps) {
  const [outcome, setOutcome] = useState<{ text: string; worked: boolean }>();
  const worked = outcome?.text === text ? outcome.worked : undefined;
  useEffect(() => {
    const timer = outcome?.worked ? setTimeout(() => setOutcome(undefined), CONFIRMED_MS) : undefined;
    return () => clearTimeout(timer);
  }, [outcome]);

  return (
    <span class="copy">
      <span role="status" class={worked === false ? 'hint' : isMain ? 'copied' : 'unseen'}>
        {worked !== undefined && (worked ? 'Copied' : 'The browser refused. Select the text and copy it.')}
      </span>
      <button
        type="button"
        class={isMain ? 'button primary' : 'button small'}
        aria-label={`Copy ${what}`}
        onClick={async ({ currentTarget }) => setOutcome({ text, worked: await copy(text, currentTarget) })}
      >
        <Icon name={worked ? 'check' : 'copy'} />
        {isMain ? `Copy ${what}` : 'Copy'}
      </button>
    </span>
  );
}

export function Snippet({ text, what }: Omit<CopyProps, 'isMain'>) {
  return (
    <div class="snippet">
      <code>{text}</code>
      <CopyButton text={text} what={what} />
    </div>
  );
}

async function copy(text: string, button: HTMLElement): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Pages on plain HTTP have no `navigator.clipboard`.
    const area = Object.assign(document.createElement('textarea'), { value: text, className: 'unseen' });
    // Beside the button, since nothing outside an open dialog can be selected.
    button.after(area);
    area.select();
    const worked = document.execCommand('copy');
    area.remove();
    button.focus();
    return worked;
  }
}
