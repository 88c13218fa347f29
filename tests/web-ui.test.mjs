// A new user's way through the pages, from signing in to deleting the trace. The tests run in order, on one trace.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { after, before, test } from 'node:test';
import { checkoutApp, ERROR } from './harness/checkout-app.mjs';
import { assertUsable, button, clipboardOf, dropFiles, expect, heading, launchBrowser, openPage, region, tabTo } from './harness/pages.mjs';
import { recordApp } from './harness/recorded.mjs';
import { ADMIN_TOKEN, startService, startWorker } from './harness/service.mjs';

let browser, service, worker, file, link;

before(async () => {
  const { site, trace } = await recordApp(checkoutApp);
  site.close();
  file = trace;
  // The worker starts later, so that the page is sure to see the trace wait.
  service = await startService({ flags: ['--workers', '0'] });
  browser = await launchBrowser();
});
after(() => Promise.all([browser?.close(), service?.stop(), worker?.stop()]));

async function assertShowsSteps(page) {
  const steps = region(page, '2 steps to reproduce').getByRole('listitem');
  await expect(steps).toHaveText([/1Click the "Coupon" button/, /2Click the "Pay" button/, /The page at the end/]);
  await expect.poll(() => steps.locator('img').evaluateAll((images) => images.filter((image) => image.naturalWidth > 0).length)).toBe(3);
  await expect(steps.locator('.target')).toHaveCount(2);
  for (const target of await steps.locator('.target').all()) await expect(target).toBeInViewport({ ratio: 0.99 });
}

test('signs in, drops a trace, and watches it shrink', async (t) => {
  const page = await openPage(t, browser, service.url, { token: null, refusals: /401/ });
  await page.getByLabel('Token').fill('a wrong tökén ✓');
  await button(page, 'Sign in').click();
  await expect(page.getByRole('alert')).toContainText('is wrong');
  await assertUsable(page);
  await page.getByLabel('Token').fill(` ${ADMIN_TOKEN} `);
  await button(page, 'Sign in').click();
  await expect(heading(page, 'Drop your first trace here')).toBeVisible();
  await assertUsable(page);

  await dropFiles(page, file);
  await expect(heading(page, `TypeError: ${ERROR}`)).toBeFocused();
  await expect(region(page, 'Progress')).toContainText('Waiting for a worker…4 of 4 steps left0 replays');
  await assertUsable(page);
  link = page.url();
  const stages = await region(page, 'Progress').evaluateHandle((progress) => {
    const seen = new Set();
    const look = () => progress.querySelectorAll('[aria-current]').forEach((stage) => seen.add(stage.textContent));
    new MutationObserver(look).observe(progress, { subtree: true, attributes: true });
    return seen;
  });
  worker = await startWorker({ database: service.database });
  await expect(page.getByRole('status').filter({ hasText: 'Reduced 4 steps to 2' })).toBeAttached();
  assert.ok(await stages.evaluate((seen) => seen.size), 'no stage was shown');

  await assertShowsSteps(page);
  await expect(region(page, 'The whole visit').getByRole('listitem')).toHaveText([/1 dropped step/, /Kept as step 1.*Coupon/, /1 dropped step/, /Kept as step 2.*Pay/]);
  await expect(region(page, 'Event dependence graph').getByRole('listitem')).toHaveText([/Step 2 depends on step 1 for coupon\. Written at app\.js:\d+/]);
  for (const opener of [page.getByRole('button', { name: /^Written at/ }), page.getByRole('button', { name: 'Click the "Coupon" button' })]) {
    await opener.first().click();
    await expect(page.getByRole('dialog').locator('mark').first()).toContainText(/coupon ?= ?true/);
    await page.keyboard.press('Escape');
  }
  await assertUsable(page);
});

test('downloads the same files as the API gives', async (t) => {
  const page = await openPage(t, browser, link);
  const routes = { 'Original trace': 'original', 'Reduced trace': 'reduced', 'Playwright test': 'export', 'Markdown report': 'export?format=markdown' };
  for (const [name, route] of Object.entries(routes)) {
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name }).click()]);
    assert.deepEqual(fs.readFileSync(await download.path()), await service.download(`traces/${link.split('/').pop()}/${route}`));
    assert.match(download.suggestedFilename(), /^trace-\w+\.(json|reduced\.json|spec\.ts|md)$/);
  }
  await button(page, 'Copy the command').click();
  await expect.poll(() => clipboardOf(page)).toBe(`jstrace replay ${link}`);
});

test('copies a report whose share link opens in a fresh browser, until it is revoked', async (t) => {
  const page = await openPage(t, browser, link);
  await button(page, 'Copy for bug tracker').click();
  await button(page, 'Copy Markdown').click();
  await expect.poll(() => clipboardOf(page)).toContain(`(<${link}>)`);
  await assertUsable(page);
  await page.getByLabel('Include a share link').check();
  await expect(page.getByRole('textbox', { name: 'Markdown' })).toHaveValue(/#share=/);
  await button(page, 'Copy Markdown').click();
  await expect.poll(() => clipboardOf(page)).toContain('#share=');
  const report = await clipboardOf(page);
  for (const part of [ERROR, 'Click the "Coupon" button', 'Browser:']) assert.ok(report.includes(part), report);

  const shared = report.match(/\(<(.*)>\)/)[1];
  const guest = await openPage(t, browser, shared, { token: null, refusals: /401/ });
  await assertShowsSteps(guest);
  await expect(guest.getByRole('button', { name: /^(Share|Delete|Reduce again|Sign out)$/ })).toHaveCount(0);
  await expect(guest.getByText(`jstrace replay '${shared}'`)).toBeVisible();
  assert.equal(await guest.evaluate(() => localStorage.length + sessionStorage.length), 0);

  await button(page, 'Close').click();
  await button(page, 'Share').click();
  await expect(page.getByText('This trace has 1 link.')).toBeVisible();
  await assertUsable(page);
  await button(page, 'Revoke').click();
  await expect(page.getByText('This trace has no links.')).toBeVisible();
  await guest.reload();
  await expect(heading(guest, 'This link no longer works')).toBeVisible();
});

test('copies where there is no clipboard API, as on plain HTTP', async (t) => {
  const page = await openPage(t, browser, link);
  const clipboard = await page.evaluateHandle(() => navigator.clipboard);
  await clipboard.evaluate((real) => (delete Navigator.prototype.clipboard, real.writeText('nothing yet')));
  await button(page, 'Copy for bug tracker').click();
  await button(page, 'Copy Markdown').click();
  await expect.poll(() => clipboard.evaluate((real) => real.readText())).toContain(ERROR);
  await expect(button(page, 'Copy Markdown')).toBeFocused();
});

test('offers a new issue once the project has a tracker', async (t) => {
  await service.api('projects/default', { method: 'PUT', json: { name: 'Shop', tracker: { kind: 'github', url: 'https://tracker.example/team/shop' } } });
  const page = await openPage(t, browser, link);
  const issue = new URL(await page.getByRole('link', { name: 'New issue' }).getAttribute('href'));
  assert.equal(issue.pathname, '/team/shop/issues/new');
  assert.ok(issue.searchParams.get('body').includes(ERROR));
});

test('is usable by keyboard alone', async (t) => {
  const page = await openPage(t, browser, service.url);
  const use = async (target) => (await tabTo(page, target), page.keyboard.press('Enter'));
  await expect(heading(page, 'Traces')).toBeVisible();
  await use(page.getByRole('link', { name: 'Skip to content' }));
  await page.keyboard.press('Tab');
  await expect(button(page, 'Upload a trace')).toBeFocused();
  await use(page.getByRole('link', { name: ERROR }));
  await expect(heading(page, ERROR)).toBeFocused();
  await expect(page).toHaveTitle(`TypeError: ${ERROR} · jstrace`);

  const picture = page.getByRole('button', { name: /Enlarge.*before step 1/ });
  await use(picture);
  await page.keyboard.press('ArrowRight');
  await expect(page.getByRole('dialog', { name: 'Step 2 of 2' }).getByRole('img')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(picture).toBeFocused();
  await use(page.getByRole('button', { name: /1 dropped step/ }).first());
  await expect(page.getByText('Click the "Help" button')).toBeVisible();
  await page.goBack();
  await expect(heading(page, 'Traces')).toBeFocused();
});

test('reduces again, says what showed instead, and keeps the earlier result', async (t) => {
  const page = await openPage(t, browser, link);
  await button(page, 'Reduce again').click();
  await page.getByLabel('Symptom').selectOption('error');
  await page.getByLabel('Text of the error').fill('another error');
  await page.getByLabel('Strategy').selectOption('search');
  await button(page, 'Reduce').click();
  await expect(region(page, 'Outcome')).toContainText(new RegExp(`The symptom did not show in a replay.*Errors that did showTypeError: ${ERROR}`));
  await assertUsable(page);
  await button(page, 'Reduce for this error').click();
  await expect(page.getByLabel('Text of the error')).toHaveValue(`TypeError: ${ERROR}`);
  await button(page, 'Cancel').click();
  await page.getByRole('navigation', { name: 'Reductions' }).getByRole('link', { name: '1', exact: true }).click();
  await assertShowsSteps(page);
});

test('deletes the trace only once that is confirmed', async (t) => {
  const page = await openPage(t, browser, link, { refusals: /404/ });
  await button(page, 'Delete').click();
  await button(page, 'Cancel').click();
  assert.equal((await service.api('traces')).traces.length, 1);
  await button(page, 'Delete').click();
  await button(page, 'Delete trace').click();
  await expect(heading(page, 'Drop your first trace here')).toBeVisible();
  await page.goto(link);
  await expect(heading(page, 'This trace is gone')).toBeVisible();
  await assertUsable(page);
});
