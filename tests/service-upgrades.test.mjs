// A database of each released schema version still opens, whole, and goes on working.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { onBothDatabases, sqliteFileOf } from './harness/databases.mjs';
import { startService } from './harness/service.mjs';

const FIXTURES = path.join(import.meta.dirname, 'fixtures/databases');
const read = (name) => fs.readFileSync(path.join(FIXTURES, name));

// Each holds `trace.json` twice, once reduced and once still queued, with a project and a token named "Fixture".
onBothDatabases(({ kind, create, query }) => {
  const versions = fs.readdirSync(path.join(import.meta.dirname, '../migrations', kind)).map((name) => Number.parseInt(name));
  for (const version of versions)
    test(`a database of version ${version}`, async (context) => {
      const database = create();
      if (kind === 'sqlite') fs.writeFileSync(sqliteFileOf(database), gunzipSync(read(`version-${version}.sqlite.gz`)));
      else query(database, gunzipSync(read(`version-${version}.postgres.sql.gz`)));
      const service = await startService({ database });
      context.after(() => service.stop());

      const [queued, reduced] = (await service.api('traces?text=total')).traces;
      assert.deepEqual(await service.download(`traces/${reduced.id}/original`), read('trace.json'));
      const { steps } = await service.api(`traces/${reduced.id}/details`);
      assert.equal(steps.length, reduced.steps.after);
      for (const file of ['reduced', 'screenshots/0', 'report', ...['playwright', 'devtools', 'html'].map((format) => `export?format=${format}`)])
        assert.equal((await service.request(`traces/${reduced.id}/${file}`)).status, 200, file);
      assert.equal((await service.api(`traces/${reduced.id}/shares`)).shares.length, 1);
      assert.equal((await service.api('tokens')).tokens[0].name, 'Fixture');
      assert.equal((await service.api('projects')).projects[1].tracker.kind, 'github');
      assert.deepEqual((await service.ended(queued.id)).steps, reduced.steps);
    });
});
