// What the user does in a test page, with real input.
import { errors } from '@playwright/test';
import { pause } from './recorded.mjs';

/** Clicks the buttons with these names, in turn. */
export async function click(page, ...names) {
  for (const name of names) await page.getByRole('button', { name, exact: true }).click();
}

/** Moves to a point of an element, given as fractions of its size, in several moves as a hand would. */
export async function glideTo(page, selector, [across, down] = [0.5, 0.5]) {
  const { x, y, width, height } = await page.locator(selector).boundingBox();
  await page.mouse.move(x + width * across, y + height * down, { steps: 6 });
}

/** Waits until the page has made `count` notes. Another count is left to the log's comparison, which says more. */
export async function noted(page, count) {
  try {
    await page.locator(`html[data-notes="${count}"]`).waitFor({ state: 'attached' });
  } catch (error) {
    if (!(error instanceof errors.TimeoutError)) throw error;
  }
  await pause();
}
