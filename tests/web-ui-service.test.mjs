// The list, uploads that go wrong, settings, and a server that goes away. No worker runs, so traces stay queued.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { checkoutApp, ERROR } from './harness/checkout-app.mjs';
import { assertUsable, button, clipboardOf, dropFiles, expect, heading, launchBrowser, openPage, region, tabTo } from './harness/pages.mjs';
import { recordApp } from './harness/recorded.mjs';
import { startService } from './harness/service.mjs';
import { readTrace } from './harness/traces.mjs';

const NO_WORKERS = ['--workers', '0'];
let browser, service, file;

before(async () => {
  const { site, trace } = await recordApp(checkoutApp);
  site.close();
  file = trace;
  service = await startService({ flags: NO_WORKERS });
  browser = await launchBrowser();
});
after(() => Promise.all([browser?.close(), service?.stop()]));

const edited = (change) => Buffer.from(JSON.stringify({ ...readTrace(file), ...change }));

test('the list groups, pages, filters and updates itself', async (t) => {
  for (let count = 0; count < 25; count++) await service.upload(file, { when: `window.bug === ${count}` });
  for (let count = 0; count < 12; count++) await service.upload(file, { name: `visit ${count}` });
  await service.upload(edited({ url: 'https://other.example/', errors: [] }));
  const page = await openPage(t, browser, service.url);
  const rows = page.getByRole('list', { name: 'Traces', exact: true }).getByRole('link');
  await expect(rows).toHaveCount(25);
  await button(page, '12 traces').click();
  await button(page, 'Older traces').click();
  await expect(page.getByRole('link', { name: /^visit/ })).toHaveCount(12);
  await page.getByRole('link', { name: 'Older' }).click();
  await expect(rows).toHaveText([/bug === 1$/, /bug === 0$/]);

  await page.getByLabel('Search').fill('VISIT 1');
  await expect(rows).toHaveText([ERROR, ERROR, ERROR].map((text) => `TypeError: ${text}`));
  await page.reload();
  await expect(page.getByLabel('Search')).toHaveValue('VISIT 1');
  await expect(rows).toHaveCount(3);
  await service.upload(file, { name: 'visit 12' });
  await expect(rows).toHaveCount(4);
  await assertUsable(page);

  await page.getByLabel('Status').selectOption('Failed');
  await page.getByRole('link', { name: 'Show all traces' }).click();
  await page.getByLabel('App').selectOption('https://other.example');
  await expect(rows).toHaveText(['A visit with no uncaught error']);
  await rows.click();
  await button(page, 'Choose a symptom').click();
  await page.getByLabel('Condition').fill('window.broken');
  await button(page, 'Reduce').click();
  await expect(heading(page, 'Condition: window.broken')).toBeVisible();
});

test('a bad file or symptom is refused with its cause, and can be put right', async (t) => {
  const cutOff = path.join(path.dirname(file), 'cut-off.json');
  fs.writeFileSync(cutOff, fs.readFileSync(file).subarray(0, 500));
  const page = await openPage(t, browser, `${service.url}/settings`, { refusals: /400|422/ });
  await expect(heading(page, 'Settings')).toBeVisible();
  for (const [files, cause] of [[[file, cutOff], /one trace at a time/], [[path.dirname(file)], /not a folder/], [[cutOff], /The file .*cut off/]]) {
    await dropFiles(page, ...files);
    await expect(page.getByRole('alert')).toHaveText(cause);
  }
  await assertUsable(page);

  await tabTo(page, page.getByLabel('Trace file'));
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.keyboard.press('Space')]);
  await chooser.setFiles(file);
  await page.getByLabel('Symptom').selectOption('reaches');
  await page.getByLabel('File and line').fill('app.js');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('alert')).toContainText('reaches');
  await page.getByLabel('File and line').fill('app.js:4');
  await page.keyboard.press('Enter');
  await expect(heading(page, 'Line run: app.js:4')).toBeFocused();
});

test('an admin sets up a project', async (t) => {
  const page = await openPage(t, browser, `${service.url}/settings`, { refusals: /422/ });
  const stored = async () => (await service.api('projects')).projects.find(({ name }) => name === 'Shop');
  await button(page, 'New project').click();
  await page.getByLabel('Name').fill('Shop');
  await page.getByLabel('Origins').fill('https://shop.example/cart');
  await page.getByLabel('Bug tracker').selectOption('GitLab');
  await page.getByLabel('Address of the tracker').fill('https://tracker.example/shop');
  await button(page, 'Save').click();
  await expect(page.getByRole('alert')).toContainText('is not an origin');
  await page.getByLabel('Origins').fill('https://shop.example\nhttps://cdn.example\n');
  await button(page, 'Save').click();
  const card = page.getByRole('article', { name: 'Shop' });
  await button(card, 'Copy the script tag').click();
  const first = await stored();
  await expect.poll(() => clipboardOf(page)).toBe(`<script src="${service.url}/recorder.js" data-key="${first.key}"></script>`);
  assert.deepEqual([first.origins, first.tracker.kind], [['https://shop.example', 'https://cdn.example'], 'gitlab']);
  await assertUsable(page);

  await button(card, 'Edit').click();
  await page.getByLabel('Bug tracker').selectOption('None');
  await button(page, 'Save').click();
  await expect(card).not.toContainText('GitLab');
  assert.deepEqual(await stored(), { ...first, tracker: null });
  await button(card, 'Replace key').click();
  await button(page.getByRole('dialog'), 'Replace key').click();
  await expect(card).not.toContainText(first.key);
  await expect(card).toContainText((await stored()).key);
  await button(card, 'Delete').click();
  await button(page, 'Delete project').click();
  await expect(card).toHaveCount(0);
});

test('a member’s token can only read the settings, and is signed out once revoked', async (t) => {
  const page = await openPage(t, browser, `${service.url}/settings`);
  await button(page, 'New token').click();
  await page.getByLabel('Name').fill('Ada');
  await button(page, 'Make token').click();
  const token = await page.getByRole('dialog', { name: 'The token for Ada' }).locator('code').textContent();
  await button(page, 'Close').click();
  await expect(page.locator('body')).not.toContainText(token);

  const member = await openPage(t, browser, `${service.url}/settings`, { token, refusals: /401/ });
  await expect(region(member, 'Projects').getByRole('button')).toHaveText(['Copy']);
  await expect(region(member, 'Tokens')).toHaveCount(0);
  await button(page, 'Revoke Ada').click();
  await button(page, 'Revoke token').click();
  await expect(page.getByText('The token is revoked.')).toBeVisible();
  await member.getByRole('link', { name: 'Traces' }).click();
  await expect(member.getByText('Your token no longer works')).toBeVisible();

  await button(page, 'Sign out').click();
  await expect(heading(page, 'Sign in')).toBeVisible();
  assert.equal(await page.evaluate(() => localStorage.length), 0);
});

test('a page waits out a server that is away, then follows its trace again', async (t) => {
  const { id, url } = await service.upload(file);
  const page = await openPage(t, browser, url, { refusals: /net::ERR_|404/ });
  await expect(region(page, 'Progress')).toBeVisible();
  await service.stop();
  await expect(page.getByText('The server does not answer')).toBeVisible();
  await assertUsable(page);
  service = await startService({ database: service.database, flags: [...NO_WORKERS, '--listen', new URL(url).port] });
  await expect(page.getByText('The server does not answer')).toBeHidden();
  await expect(region(page, 'Progress')).toBeVisible();
  await service.api(`traces/${id}`, { method: 'DELETE' });
  await expect(heading(page, 'This trace is gone')).toBeVisible();
});

test('a reduction that failed says why', async (t) => {
  const { id, url } = await service.upload(file);
  const page = await openPage(t, browser, url);
  await expect(region(page, 'Progress')).toBeVisible();
  await service.api(`traces/${id}/reductions`, { method: 'POST' });
  await expect(region(page, 'Outcome')).toContainText('The reduction failedA later reduction of this trace took its place.');
  await page.getByRole('link', { name: '2 (latest)' }).click();
  await expect(region(page, 'Progress')).toBeVisible();
});
