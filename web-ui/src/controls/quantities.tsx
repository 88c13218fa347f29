// Numbers and times in words. The pages are in English, so these are too.

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;
/** Beyond this, a date says more than a count of days. */
const RECENT_MS = 14 * 86_400_000;

export const figure = (number: number) => number.toLocaleString('en');

export const counted = (count: number, noun: string) => `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;

export const moment = (when: string | number) =>
  new Date(when).toLocaleString('en', { dateStyle: 'medium', timeStyle: 'short' });

/** Such as 3:07, or 1:03:07. */
export function clock(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const minutes = Math.floor(seconds / 60);
  const two = (number: number) => String(number % 60).padStart(2, '0');
  return minutes < 60 ? `${minutes}:${two(seconds)}` : `${Math.floor(minutes / 60)}:${two(minutes)}:${two(seconds)}`;
}

export function Ago({ when }: { when: string }) {
  const age = Date.now() - Date.parse(when);
  const unit = UNITS.find(([, length]) => age >= length);
  const recent = unit ? `${counted(Math.floor(age / unit[1]), unit[0])} ago` : 'just now';
  return (
    <time dateTime={when} title={moment(when)}>
      {age < RECENT_MS ? recent : new Date(when).toLocaleDateString('en', { dateStyle: 'medium' })}
    </time>
  );
}
