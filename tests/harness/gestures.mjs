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

/** Puts a finger on the middle of an element, moves it to each of these distances, and lifts it. */
export async function finger(page, target, ...moves) {
  const box = await (typeof target === 'string' ? page.locator(target).first() : target).boundingBox();
  const at = ([right, down]) => [{ x: box.x + box.width / 2 + right, y: box.y + box.height / 2 + down }];
  const session = await page.context().newCDPSession(page);
  const touch = (type, touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints });
  await touch('touchStart', at([0, 0]));
  for (const move of moves) await touch('touchMove', at(move));
  await touch('touchEnd', []);
}
