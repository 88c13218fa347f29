// Finds the installed browsers that the tests start themselves.
import fs from 'node:fs';
import path from 'node:path';

function onPath(...names) {
  const folders = process.env.PATH.split(path.delimiter);
  const found = names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(fs.existsSync);
  if (!found) throw new Error(`The tests need one of ${names.join(', ')} on PATH`);
  return found;
}

const FULL_NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

export const fullChromium = () => onPath(...FULL_NAMES);

/** The headless shell is preferred because it starts several times faster. */
export const stockLaunchOptions = () => ({
  executablePath: process.env.JSTRACE_CHROME ?? onPath('chromium-headless-shell', ...FULL_NAMES),
});
