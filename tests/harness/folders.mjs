// Writes an app's files, for the commands that take a folder.
import fs from 'node:fs';
import path from 'node:path';
import { scratchFolder } from './scratch.mjs';

export function folderOf(files) {
  const folder = scratchFolder('site');
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return folder;
}
