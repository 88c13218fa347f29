// Opens the service's pages in Chromium, and checks what must hold on every one of them.
import assert from 'node:assert/strict';
import { chromium, expect as playwrightExpect } from '@playwright/test';
import axe from 'axe-core';
import { stockLaunchOptions } from './browsers.mjs';
import { ADMIN_TOKEN } from './service.mjs';

/** Only a failure takes this long. A reduction on a busy machine must fit in it. */
const PATIENCE_MS = 60_000;
const DESKTOP = { width: 1280, height: 800 };
const PHONE = { width: 320, height: 640 };

export const expect = playwrightExpect.configure({ timeout: PATIENCE_MS });
export const launchBrowser = () => chromium.launch(stockLaunchOptions());

export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const heading = (within, name) => within.getByRole('heading', { name });
export const region = (within, name) => within.getByRole('region', { name });
export const clipboardOf = (page) => page.evaluate(() => navigator.clipboard.readText());

/**
 * A page in a fresh context, signed in unless `token` is null. The test fails on any uncaught error, `alert`, or error
 * in the console, which is where a breach of the CSP shows. `refusals` matches the failed requests that it expects.
 */
export async function openPage(test, browser, url, { token = ADMIN_TOKEN, refusals } = {}) {
  const { origin } = new URL(url);
  const localStorage = token ? [{ name: 'jstrace.token', value: token }] : [];
  const context = await browser.newContext({
    baseURL: origin,
    viewport: DESKTOP,
    reducedMotion: 'reduce',
    permissions: ['clipboard-read', 'clipboard-write'],
    storageState: { cookies: [], origins: [{ origin, localStorage }] },
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const complaints = [];
  context.on('weberror', (error) => complaints.push(error.error().stack));
  context.on('dialog', (dialog) => (complaints.push(`a dialog: ${dialog.message()}`), dialog.dismiss()));
  context.on('console', (message) => {
    const isExpected = message.text().startsWith('Failed to load resource') && refusals?.test(message.text());
    if (message.type() === 'error' && !isExpected) complaints.push(message.text());
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(complaints, []);
  });
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

/** The page as it is now passes axe-core, light on a desktop and dark on a phone, and never scrolls sideways. */
export async function assertUsable(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const [colorScheme, viewport] of [['dark', PHONE], ['light', DESKTOP]]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(viewport);
    const faults = await page.evaluate(async () => {
      // Preloading would fetch the style sheet a second time, for rules about media that we have none of.
      const { violations } = await window.axe.run({ preload: false, resultTypes: ['violations'] });
      const boxes = [document.documentElement, ...document.querySelectorAll('dialog')];
      return [
        ...violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)),
        ...boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => `${box.localName} scrolls sideways`),
      ];
    });
    assert.deepEqual(faults, [], `${colorScheme}, ${viewport.width} px wide:\n${faults.join('\n')}`);
  }
}

/** Drags files from the desktop onto the page, with the browser's own drag events. */
export async function dropFiles(page, ...files) {
  const session = await page.context().newCDPSession(page);
  const drag = (type) => session.send('Input.dispatchDragEvent', { type, x: 40, y: 300, data: { items: [], files, dragOperationsMask: 1 } });
  await drag('dragEnter');
  await drag('dragOver');
  await expect(page.getByText('Drop the trace to reduce it')).toBeVisible();
  await drag('drop');
  await session.detach();
}

/** Presses Tab until `target` has the focus, which must then be seen. */
export async function tabTo(page, target) {
  const MOST_STOPS = 40;
  for (let stops = 0; !(await target.evaluate((element) => element === document.activeElement)); stops++) {
    assert.ok(stops < MOST_STOPS, `Tab does not reach ${target}`);
    await page.keyboard.press('Tab');
  }
  const isRinged = await target.evaluate((element) =>
    [getComputedStyle(element), getComputedStyle(element, '::after'), getComputedStyle(element.parentElement)].some(
      ({ outlineStyle }) => outlineStyle !== 'none',
    ),
  );
  assert.ok(isRinged, `${target} shows no focus ring`);
}
