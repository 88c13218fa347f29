import { Shared } from '../shell/shared';

const SHOWN_MS = 5000;

const message = new Shared('');
let timer: number | undefined;

/** Confirms something whose control is gone by now. */
export function toast(text: string): void {
  message.set(text);
  clearTimeout(timer);
  timer = setTimeout(() => message.set(''), SHOWN_MS);
}

export function Toast() {
  const text = message.use();
  return (
    <div class="toast" role="status">
      {text && <p>{text}</p>}
    </div>
  );
}
