// Stands in for '@playwright/test' in an exported test and reports the page's uncaught errors. The runner's own
// output is no proof that an error was thrown, because it quotes the test's source, which names the error.
import { test as plain } from '@playwright/test';

export * from '@playwright/test';

export const test = plain.extend({
  page: async ({ page }, use, { annotations }) => {
    page.context().on('weberror', (thrown) => annotations.push({ type: 'pageerror', description: thrown.error().message }));
    await use(page);
  },
});
