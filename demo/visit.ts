// A long, aimless visit to the shop, the same on every run. Four steps scattered through it cause the bug.
import type { Page } from '@playwright/test';
import { COFFEES } from './app/coffees.js';

const SEED = 7;
/** Each is two or three steps, which makes a visit of about 200. */
const ERRANDS_BETWEEN_CAUSES = 19;
const GIFT = 'Kenya Nyeri';
const OTHERS = COFFEES.map(({ name }) => name).filter((name) => name !== GIFT);

/** Returns the error that the visit ends in. */
export async function visitShop(page: Page): Promise<Error> {
  const pick = seededPicker(SEED);
  const click = (name: string) => page.getByRole('button', { name, exact: true }).click();

  const errands = [
    async () => {
      await click(pick(['Light', 'Medium', 'Dark']));
      await click('All');
    },
    async () => {
      await page.getByRole('searchbox').click();
      await page.keyboard.type(pick(['cocoa', 'peach', 'honey', 'decaf']));
      await page.keyboard.press('Escape');
    },
    async () => {
      await click(`About ${pick(OTHERS)}`);
      await click('Close');
    },
    async () => {
      const [kept, regretted] = [pick(OTHERS), pick(OTHERS)];
      await click(`Add ${kept}`);
      await click(`Add ${regretted}`);
      await click(`Remove ${regretted}`);
    },
  ];
  const wander = async () => {
    for (let count = 0; count < ERRANDS_BETWEEN_CAUSES; count++) await pick(errands)();
  };

  await wander();
  await click(`Add ${GIFT}`);
  await wander();
  await page.getByRole('checkbox', { name: `Gift wrap ${GIFT}` }).click();
  await wander();
  await click(`Remove ${GIFT}`);
  await wander();
  const [error] = await Promise.all([page.waitForEvent('pageerror'), click('Review order')]);
  return error;
}

/** A linear congruential generator, since `Math.random` takes no seed. */
function seededPicker(seed: number): <Item>(items: Item[]) => Item {
  let state = seed;
  return (items) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return items[Math.floor((state / 2 ** 32) * items.length)]!;
  };
}
