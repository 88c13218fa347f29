// Prints Markdown tables row by row, since a row can take minutes.

export const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);

export function printHead(...names: string[]): void {
  printRow(...names);
  console.log(`|${'---|'.repeat(names.length)}`);
}

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const median = (values: number[]): number =>
  values.toSorted((one, other) => one - other)[Math.floor(values.length / 2)] ?? Number.NaN;

export const times = (ratio: number): string => `${ratio.toFixed(1)}×`;
