// Folders for a test's files, removed when the test process ends.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'jst-')));
process.on('exit', () => {
  if (process.env.KEEP_SCRATCH) console.log(`Kept the traces and exports in ${root}`);
  else fs.rmSync(root, { recursive: true, force: true });
});

export const scratchFolder = (label = 'case') => fs.mkdtempSync(path.join(root, `${label}-`));
