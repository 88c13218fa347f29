// Writes the tarballs of the npm packages: JSTRACE=/path/to/binary npx tsx scripts/packages.ts FOLDER
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { BINARY, describeOutcome, start } from '../demo/jstrace.ts';

const ROOT = path.join(import.meta.dirname, '..');
const destination = path.resolve(process.argv[2] ?? 'target/packages');
const version = execFileSync(BINARY, ['--version'], { encoding: 'utf8' }).trim().split(' ')[1];
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-packages-'));

try {
  fs.mkdirSync(destination, { recursive: true });
  packBinary();
  await packRecorder();
} finally {
  fs.rmSync(scratch, { recursive: true });
}

/** npm links the binary itself, so signals and exit codes need no wrapper. */
function packBinary(): void {
  const folder = folderFor('jstrace');
  const name = path.basename(BINARY).endsWith('.exe') ? 'jstrace.exe' : 'jstrace';
  fs.copyFileSync(BINARY, path.join(folder, name));
  fs.copyFileSync(path.join(ROOT, 'docs/commands.md'), path.join(folder, 'README.md'));
  pack(folder, {
    description: 'Record a web visit, replay it offline, and cut it to the steps that show a bug',
    bin: { jstrace: name },
    os: [process.platform],
    cpu: [process.arch],
  });
}

async function packRecorder(): Promise<void> {
  const folder = folderFor('jstrace-recorder');
  fs.writeFileSync(path.join(folder, 'recorder.js'), await servedRecorder());
  fs.copyFileSync(path.join(ROOT, 'docs/recording.md'), path.join(folder, 'README.md'));
  const flags = [
    '--ignoreConfig',
    '--strict',
    '--declaration',
    '--target',
    'es2020',
    '--module',
    'es2020',
    '--outDir',
    folder,
  ];
  execFileSync('npx', ['tsc', 'recorder-js/package/index.ts', ...flags], { cwd: ROOT, stdio: 'inherit' });
  pack(folder, {
    description: "jstrace's script tag, to serve yourself, and the types of jstrace.report",
    type: 'module',
    types: './index.d.ts',
    exports: { '.': { types: './index.d.ts', default: './index.js' }, './recorder.js': './recorder.js' },
  });
}

/** From the binary, so that the two packages of one version agree on what a batch holds. */
async function servedRecorder(): Promise<string> {
  const flags = ['--listen', '0', '--workers', '0', '--data', path.join(scratch, 'data')];
  const { child, outcome, finished } = start(['serve', ...flags], { env: { DATABASE_URL: '' } });
  try {
    for (;;) {
      const address = /Listening on (\S+)\n/.exec(outcome.stdout)?.[1];
      if (address) return await (await fetch(`${address}/recorder.js`)).text();
      if (child.exitCode !== null || !child.stdout) throw new Error(describeOutcome(outcome));
      await Promise.race([once(child.stdout, 'data'), finished]);
    }
  } finally {
    child.kill();
    await finished;
  }
}

function folderFor(name: string): string {
  fs.mkdirSync(path.join(scratch, name));
  return path.join(scratch, name);
}

function pack(folder: string, fields: object): void {
  const manifest = { name: path.basename(folder), version, ...fields };
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest, null, 2));
  const file = execFileSync('npm', ['pack', '--silent', '--pack-destination', destination], {
    cwd: folder,
    encoding: 'utf8',
  });
  console.log(`Wrote ${path.join(destination, file.trim())}`);
}
