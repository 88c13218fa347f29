// A stock browser, into which nothing is put from outside: whatever records in it came with the page.
import { after } from 'node:test';
import { chromium } from '@playwright/test';
import { stockLaunchOptions } from './browsers.mjs';

let browser;
after(async () => (await browser)?.close());

/** A fresh profile, closed with the test. `page.errors` are the uncaught errors of its page. */
export async function newVisitor(t, options) {
  browser ??= chromium.launch(stockLaunchOptions());
  const context = await (await browser).newContext(options);
  t.after(() => context.close());
  const page = Object.assign(await context.newPage(), { errors: [] });
  page.setDefaultTimeout(10_000);
  page.on('pageerror', (error) => page.errors.push(error.message));
  return page;
}
