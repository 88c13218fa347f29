// One recording of the checkout app, and variants of it, for tests whose subject is the service.
import { checkoutApp } from './checkout-app.mjs';
import { recordApp } from './recorded.mjs';
import { readTrace } from './traces.mjs';

/** Its page is large enough to be stored as a body of its own. */
export async function recordCheckout() {
  const app = { ...checkoutApp, html: `${checkoutApp.html}<!--${'filler '.repeat(300)}-->` };
  const { site, trace } = await recordApp(app);
  site.close();
  return trace;
}

/** The bytes of the trace in `file`, with these fields replaced. */
export const variantOf = (file, fields) => Buffer.from(JSON.stringify({ ...readTrace(file), ...fields }));

export const withError = (file, message, fields) =>
  variantOf(file, { errors: [{ ...readTrace(file).errors[0], message }], ...fields });
