// A Postgres server of the test's own, on loopback, which can be stopped and started again.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { until } from './until.mjs';

const DEBIAN = '/usr/lib/postgresql';

function program(name) {
  const versions = fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN).sort((one, other) => other - one) : [];
  const folders = [...versions.map((version) => path.join(DEBIAN, version, 'bin')), ...process.env.PATH.split(path.delimiter)];
  const folder = folders.find((folder) => fs.existsSync(path.join(folder, 'initdb')));
  if (!folder) throw new Error('The tests need PostgreSQL. Run `make databases`.');
  return path.join(folder, name);
}

/** Postgres refuses to run as root. */
function owner() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

export const rowsOf = (text) => text.split('\n').filter(Boolean).map((row) => row.split('|'));

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function startPostgres() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'jst-postgres-'));
  const as = { ...owner(), cwd: folder };
  if (as.uid) fs.chownSync(folder, as.uid, as.gid);
  execFileSync(program('initdb'), ['-D', folder, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'], as);
  const port = await freePort();
  const urlOf = (database, user = 'postgres') => `postgres://${user}@127.0.0.1:${port}/${database}`;
  let server;
  let databases = 0;

  const postgres = {
    async start() {
      server = spawn(program('postgres'), ['-D', folder, '-p', port, '-h', '127.0.0.1', '-k', ''], { ...as, stdio: 'ignore' });
      const isReady = () => spawnSync(program('pg_isready'), ['-d', urlOf('postgres')]).status === 0;
      await until(isReady, () => 'Postgres to start', 60_000);
    },
    /** As in a crash: it writes nothing more, and recovers at its next start. */
    async stop() {
      if (server.kill('SIGQUIT')) await once(server, 'exit');
    },
    async close() {
      await postgres.stop();
      fs.rmSync(folder, { recursive: true, force: true });
    },
    /** Returns the rows, each as its columns' text. */
    query(url, sql) {
      const flags = ['-d', url, '-XAtq', '-v', 'ON_ERROR_STOP=1'];
      return rowsOf(execFileSync(program('psql'), flags, { input: sql, encoding: 'utf8' }));
    },
    /** Returns its address. Its owner is no superuser, as in production. */
    createDatabase() {
      const name = `jstrace_${(databases += 1)}`;
      postgres.query(urlOf('postgres'), `CREATE ROLE ${name} LOGIN; CREATE DATABASE ${name} OWNER ${name};`);
      return urlOf(name, name);
    },
    program,
  };
  await postgres.start();
  return postgres;
}
