// The exact slice at level `dom`, for one kind of dependence a row. A table (`slices/tables/`) is one page and one
// recording, whose error depends on all its rows at once.
//
// A table is an app (see `harness/site.mjs`) with `rows`. Each is a function that runs in the page as it loads, is
// given an empty element of its own, and calls:
//   needed(action)     a step that must be in the slice; the next one waits for what `action` returns
//   decoy(action)      a step that must not be
//   holds(condition)   what the last step reads. The error is thrown if all conditions hold
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { loadCases } from './harness/cases.mjs';
import { start } from '../demo/jstrace.ts';
import { recordApp } from './harness/recorded.mjs';

const ROWS_SCRIPT = fs.readFileSync(new URL('harness/rows.js', import.meta.url), 'utf8');

for (const [name, table] of await loadCases('slices/tables')) {
  test(name, async (context) => {
    const { trace, folder, titles } = await record(name, table);
    // A missing step also fails the exit code, which is checked last since the rows say more.
    const flags = ['--strategy', 'slice', '--level', 'dom', '--json', '-o', path.join(folder, 'small.json')];
    const { code, stdout } = await start(['reduce', trace, ...flags]).finished;
    const { slice, steps, warnings } = JSON.parse(stdout);
    assert.deepEqual(warnings.filter((warning) => warning.includes('instrumented')), []);
    assert.equal(steps.before, titles.length);

    const found = titles.map((title, index) => `${rowOf(title)}: ${slice.steps.includes(index + 1) ? 'needed' : 'decoy'}`);
    for (const row of Object.keys(table.rows)) {
      const own = (all) => all.filter((title) => rowOf(title) === row);
      await context.test(row, () => assert.deepEqual(own(found), own(titles)));
    }
    assert.equal(slice.reproduced, true);
    assert.equal(code, 0);
  });
}

function rowOf(title) {
  return title.slice(0, title.lastIndexOf(':'));
}

async function record(label, { rows, html = '', files, ...app }) {
  const titles = [];
  async function act(page) {
    const buttons = await page.locator('nav button').evaluateAll((all) =>
      all.map((button) => ({ id: button.id, title: button.title, box: button.getBoundingClientRect().toJSON() })),
    );
    for (const { id, title, box } of buttons) {
      titles.push(title);
      // Several times faster than a click on a locator, and these buttons never move.
      await page.mouse.click(box.x + box.width / 2, box.y + box.height / 2);
      await page.locator(`#${id}[data-done]`).waitFor();
    }
  }
  const listed = Object.entries(rows).map(([name, build]) => `[${JSON.stringify(name)}, ${build}]`);
  const { site, ...recording } = await recordApp(
    {
      ...app,
      html: `<nav></nav><main></main>${html}<script src="/rows.js"></script><script src="/table.js"></script>`,
      files: { ...files, '/rows.js': ROWS_SCRIPT, '/table.js': `addRows([\n${listed.join(',\n')}\n]);` },
      act,
      error: 'Every row holds',
    },
    { label },
  );
  site.close();
  return { ...recording, titles };
}
