// Pages of `features/` work through the proxy as they do without it, and replay from its trace.
//
// Input is recorded by the same code as under `record`, so only those run here whose traffic could suffer.
// All of them: ALL_FEATURES=1 node --import tsx --test tests/proxy-features.test.mjs
import { test } from 'node:test';
import { loadCases } from './harness/cases.mjs';
import { assertNotes, assertReplaysAsRecorded, play } from './harness/features.mjs';
import { startProxy } from './harness/proxy.mjs';
import { serve } from './harness/site.mjs';
import { until } from './harness/until.mjs';
import { newVisitor } from './harness/visitor.mjs';

const OF_TRAFFIC = /^(csp|compressed|shift|form|same-origin|streamed|event-source|websocket|worker|all-byte|cookies|dynamic)/;

for (const [name, feature] of await loadCases('features')) {
  // Those need a profile or a browser of their own.
  if (feature.earlierVisit || feature.record || !(process.env.ALL_FEATURES || OF_TRAFFIC.test(name))) continue;
  test(`${name} replays as recorded through the proxy`, async (t) => {
    const site = await serve(feature);
    t.after(site.close);
    const [proxy, page] = await Promise.all([startProxy(site.url), newVisitor(t)]);
    t.after(proxy.kill);
    await page.goto(new URL(feature.startPath ?? '/', proxy.url).href);
    await play(page, feature);
    await until(() => page.errors.length > 0, () => 'the notes');
    assertNotes(page.errors, feature.expected);

    const [trace] = await proxy.traces(1);
    await page.close();
    proxy.kill();
    await assertReplaysAsRecorded({ site, trace, errors: page.errors });
  });
}
