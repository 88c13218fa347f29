// Serves an app and records a visit to it.
import assert from 'node:assert/strict';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { recordVisit } from '../../demo/recording.ts';
import { scratchFolder } from './scratch.mjs';
import { serve } from './site.mjs';
import { until } from './until.mjs';

/** Long enough for an export to keep as a wait, and for a loopback answer to arrive in on a busy machine. */
export const pause = () => sleep(250);

/**
 * Plays `app.act(page)`. With `app.error`, an uncaught error holding that text must show live: otherwise the
 * fault is the page's or the recorder's, and later checks would blame the replay.
 * The site stays up, with no hits, for the caller to close.
 */
export async function recordApp(app, { label, ...options } = {}) {
  const site = await serve(app);
  const folder = scratchFolder(label);
  const trace = path.join(folder, 'trace.json');
  const url = new URL(app.startPath ?? '/', site.url).href;
  const recording = { url, trace, ...options };
  const errors = [];
  try {
    if (app.earlierVisit) {
      recording.flags = [...(options.flags ?? []), '--profile', path.join(folder, 'profile')];
      await recordVisit({ ...recording, trace: path.join(folder, 'earlier.json') }, app.earlierVisit);
    }
    const outcome = await recordVisit(recording, async (page) => {
      page.on('pageerror', (error) => errors.push(error.message));
      await app.act(page);
      if (app.error) await until(() => errors.at(-1)?.includes(app.error), () => `"${app.error}" live; saw [${errors}]`);
      else assert.deepEqual(errors, []);
    });
    site.reset();
    return { site, folder, trace, errors, outcome };
  } catch (error) {
    site.close();
    throw error;
  }
}
