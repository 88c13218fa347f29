// Loads a folder of cases, one a file.
import fs from 'node:fs';
import path from 'node:path';

/** Gives `[name, case]` pairs for a folder of `tests/`. */
export function loadCases(folderName) {
  const folder = new URL(`../${folderName}/`, import.meta.url);
  const load = async (file) => [path.basename(file, '.mjs'), (await import(new URL(file, folder).href)).default];
  return Promise.all(fs.readdirSync(folder).sort().map(load));
}
