// What to put into a field: the usual and the awkward values of its kind, and the constants of the app's scripts.

export interface Constants {
  texts: string[];
  numbers: number[];
}

const OF_KIND: Record<string, string[]> = {
  email: ['ada@example.com', 'ada', ''],
  url: ['https://example.com/a', 'a', ''],
  tel: ['5550100', 'a', ''],
  password: ['Correct-horse-9', 'a', ''],
  date: ['2024-02-29', '1999-12-31', ''],
  'datetime-local': ['2024-02-29T23:59', ''],
  month: ['2024-02', ''],
  week: ['2020-W53', ''],
  time: ['00:00', '23:59', ''],
  color: ['#ff0000', '#000000'],
};
const TEXTS = ['a', 'two words', '', ' ', '0', '-1', '<é>&"'];
const MOST_CONSTANTS = 16;
const LONGEST_TEXT = 40;

export const isPicker = ({ type }: HTMLInputElement): boolean =>
  /^(color|date|datetime-local|month|range|time|week)$/.test(type);

/** A selector, markup or the type of an event. */
const looksLikeCode = (text: string): boolean => /^[#.[][a-z]|<\/?[a-z]/i.test(text) || `on${text}` in window;

/** The likelier come first. */
export function valuesFor(field: HTMLInputElement, { texts, numbers }: Constants): string[] {
  const near = numbers.slice(0, MOST_CONSTANTS / 4).flatMap((number) => [number, number + 1, number - 1]);
  if (field.type === 'range') return [field.min || '0', field.max || '100'];
  if (field.type === 'number') {
    const limits = [field.min, field.max].filter(Boolean);
    return [...new Set(['1', '0', '', '-1', '1.5', '1000000', ...limits, ...near.map(String)])];
  }
  const usual = OF_KIND[field.type];
  if (usual && isPicker(field)) return usual;
  const typable = texts.filter((text) => text.length <= LONGEST_TEXT && !/\p{Cc}/u.test(text));
  typable.sort((one, other) => Number(looksLikeCode(one)) - Number(looksLikeCode(other)));
  const constants = [...typable.slice(0, usual ? 4 : MOST_CONSTANTS), ...near.slice(0, usual ? 0 : 6).map(String)];
  return [...new Set([...(usual ?? TEXTS), ...constants])];
}
