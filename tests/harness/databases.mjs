// Runs one suite on both databases.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { after, before, describe } from 'node:test';
import { rowsOf, startPostgres } from './postgres.mjs';
import { newPostgres, newSqlite } from './service.mjs';

export const sqliteFileOf = (database) => path.join(database.flags[1], 'jstrace.db');

export function querySqlite(database, sql) {
  const flags = ['-bail', '-cmd', '.timeout 30000', sqliteFileOf(database)];
  return rowsOf(execFileSync('sqlite3', flags, { input: sql, encoding: 'utf8' }));
}

/** `suite` gets `create()`, which makes an empty database, and `query(database, sql)`, which gives rows of text. */
export function onBothDatabases(suite, options = {}) {
  describe('SQLite', options, () => suite({ kind: 'sqlite', create: newSqlite, query: querySqlite }));
  describe('Postgres', options, () => {
    let postgres;
    before(async () => (postgres = await startPostgres()));
    after(() => postgres.close());
    const query = (database, sql) => postgres.query(database.env.DATABASE_URL, sql);
    suite({ kind: 'postgres', create: () => newPostgres(postgres), query });
  });
}
