// What a trace holds cannot harm its page: not markup, not an address, and not its size.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { LABEL, markupApp, MESSAGE, TYPED } from './harness/markup-app.mjs';
import { assertUsable, button, expect, heading, launchBrowser, openPage, region } from './harness/pages.mjs';
import { recordApp } from './harness/recorded.mjs';
import { startService } from './harness/service.mjs';

const NAME = '<u>name</u>';
let browser, service, trace;

before(async () => {
  const recorded = await recordApp(markupApp);
  recorded.site.close();
  service = await startService();
  const { id } = await service.upload(recorded.trace, { name: NAME });
  browser = await launchBrowser();
  trace = await service.ended(id);
  assert.equal(trace.status, 'reduced');
});
after(() => Promise.all([browser?.close(), service?.stop()]));

const assertNoMarkup = (page) => expect(page.locator('body :is(b, i, u, script, [onerror], [href^="javascript"])')).toHaveCount(0);

test('markup in an error, an address, a label, a name and typed text stays text', async (t) => {
  const page = await openPage(t, browser, `${service.url}/?${new URLSearchParams({ text: '<img src=x' })}`);
  await expect(page.getByRole('list', { name: 'Traces' })).toContainText(NAME);
  await assertNoMarkup(page);
  await page.getByRole('link', { name: MESSAGE }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(`Error: ${MESSAGE}`);
  await expect(page.getByRole('link', { name: 'alert(3)' })).toHaveAttribute('href', trace.startUrl);
  for (const name of ['to reproduce', 'The whole visit', 'Event dependence graph']) {
    for (const text of [TYPED, LABEL]) await expect(region(page, name)).toContainText(text);
  }
  await button(page, 'Copy for bug tracker').click();
  await expect(page.getByRole('textbox', { name: 'Markdown' })).toHaveValue(/`Error: <img src=x/);
  await assertNoMarkup(page);
});

test('an address that is not http(s) is no link', async (t) => {
  const page = await openPage(t, browser, service.url);
  const state = { ...trace, startUrl: 'javascript:alert("https://shop.example")' };
  await page.route('**/progress', (route) => route.fulfill({ contentType: 'text/event-stream', body: `data: ${JSON.stringify(state)}\n\n` }));
  await page.goto(trace.url);
  await expect(page.getByText(state.startUrl)).toBeVisible();
  await assertNoMarkup(page);
});

test('a visit of 10,000 steps makes a small page, in which each step can be reached', async (t) => {
  // To replay so many would take minutes, so the real answer is lengthened on its way.
  const details = await service.api(`traces/${trace.id}/details`);
  const more = Array.from({ length: 10_000 - details.visit.length }, (_, index) => ({
    description: `Click ${'long'.repeat(20)} ${details.visit.length + index + 1}`,
    at: details.duration + index * 700,
    kept: false,
  }));
  const page = await openPage(t, browser, service.url);
  await page.route('**/details?*', (route) => route.fulfill({ json: { ...details, visit: [...details.visit, ...more] } }));
  await page.goto(trace.url);
  await expect(heading(page, 'The whole visit')).toBeVisible();
  const visit = region(page, 'The whole visit');
  await visit.getByRole('button', { name: /9,99\d dropped steps/ }).click();
  await visit.getByRole('button').last().click();
  await expect(visit.getByRole('listitem').last()).toContainText('long 10000#10,000');
  assert.ok((await page.locator('*').count()) < 2500);
  await visit.getByRole('button', { name: /9,99\d dropped steps/ }).click();
  await assertUsable(page);
});
