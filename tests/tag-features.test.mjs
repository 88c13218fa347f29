// Pages of `features/` work with the script tag as they do without it, and replay from the service's trace.
//
// Input is recorded by the same code as under `record`, so only those run here that `record` sees through DevTools.
// All of them: ALL_FEATURES=1 node --import tsx --test tests/tag-features.test.mjs
import { test } from 'node:test';
import { loadCases } from './harness/cases.mjs';
import { assertNotes, assertReplaysAsRecorded, play } from './harness/features.mjs';
import { serveTagged } from './harness/tagged.mjs';
import { until } from './harness/until.mjs';
import { newVisitor } from './harness/visitor.mjs';

const OF_DEVTOOLS =
  /^(xhr-|aborted|failed|cors|multipart|websocket-b|dialogs|form|back|starting|windows|same-origin|worker-module|replaced|wrapped)/;
/** The harness puts the tag neither in a compressed page nor in a worker. */
const BEYOND_A_TAG = /^(compressed|worker-(classic|random))/;

const features = (await loadCases('features')).filter(
  ([name, { record }]) => !record && !BEYOND_A_TAG.test(name) && (process.env.ALL_FEATURES || OF_DEVTOOLS.test(name)),
);
const visits = new Map();

for (const [name, feature] of features) {
  test(`${name} works with the tag`, async (t) => {
    const [site, page] = await Promise.all([serveTagged(feature), newVisitor(t)]);
    if (feature.earlierVisit) {
      const earlier = await page.context().newPage();
      await earlier.goto(site.startUrl);
      await feature.earlierVisit(earlier);
      await earlier.close();
    }
    await page.goto(site.startUrl);
    await play(page, feature);
    await until(() => site.relay.batches.some((batch) => JSON.parse(batch).ask), () => `a report; the page threw [${page.errors}]`);
    assertNotes(page.errors, feature.expected);
    visits.set(name, { site, errors: page.errors });
  });
}

// By now the service has made most of the traces.
for (const [name] of features) {
  test(`${name} replays as the tag recorded it`, async () => {
    const { site, errors } = visits.get(name);
    const [trace] = await site.traces(1);
    await assertReplaysAsRecorded({ site, trace, errors });
  });
}
