// A long visit to the inbox. Recording one would take its whole hour, so one click on each button is recorded, and the
// visit is put together from those, with the polls and the socket's messages of its length.
import fs from 'node:fs';
import { recordVisit } from '../../demo/recording.ts';
import { HARMLESS, NEEDED, POLL_MS, serveInbox } from './long-app.ts';

/** 10,000 steps then take an hour. */
const STEP_MS = 360;
const HELD_MS = 80;
const PUSH_MS = 2000;

export interface Sample {
  url: string;
  steps: { action: object }[];
  exchanges: { url: string }[];
  sockets: object[];
  bodies: Record<string, object>;
  entropy: object;
}

export async function recordSample(file: string): Promise<Sample> {
  const site = await serveInbox();
  await recordVisit({ url: site.url, trace: file }, async (page) => {
    const thrown = page.waitForEvent('pageerror');
    for (const name of [...HARMLESS, ...NEEDED]) await page.getByRole('button', { name }).click();
    await thrown;
  }).finally(site.close);
  return JSON.parse(fs.readFileSync(file, 'utf8')) as Sample;
}

/** The three steps that matter come after a tenth of it, after half of it, and at its end. */
export function stretch(sample: Sample, count: number): object {
  const needed = [Math.floor(count / 10), Math.floor(count / 2), count - 1];
  let state = 1;
  const buttons = Array.from({ length: count }, (_, position) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return needed.includes(position) ? HARMLESS.length + needed.indexOf(position) : (state >>> 16) % HARMLESS.length;
  });
  const steps = buttons.map((button, position) => {
    const action = { ...sample.steps[button]?.action, presses: [{ after: 0, held: HELD_MS, seed: position }] };
    return { id: position + 1, pause: STEP_MS - HELD_MS, action };
  });
  const every = (period: number): number[] =>
    Array.from({ length: Math.floor((count * STEP_MS) / period) }, (_, index) => (index + 1) * period);
  const stepAt = (time: number): number => Math.floor((time + HELD_MS) / STEP_MS);

  const bodies = { ...sample.bodies };
  const polls = every(POLL_MS).map((time, index) => {
    bodies[`unread-${index}`] = { text: `{"count":${index}}` };
    const answer = { type: 'response', status: 200, headers: [], body: `unread-${index}` };
    return { step: stepAt(time), kind: 'data', method: 'GET', url: `${sample.url}unread`, latency: 30, answer };
  });
  const waves = steps.flatMap(({ id }) => {
    const wave = { at: id * STEP_MS, step: id, sent: true, data: { text: '{"wave":"hello"}' } };
    const reply = { at: wave.at + 20, step: id, data: { text: '{"waved":"hello"}' } };
    return HARMLESS[buttons[id - 1] ?? 0] === 'Wave' ? [wave, reply] : [];
  });
  const pushes = every(PUSH_MS).map((at) => ({ at, step: stepAt(at), data: { text: `{"online":${at / PUSH_MS}}` } }));
  const messages = [...waves, ...pushes].toSorted((one, other) => one.at - other.at);
  const exchanges = [...sample.exchanges.filter(({ url }) => !url.endsWith('/unread')), ...polls];
  const sockets = sample.sockets.map((socket) => ({ ...socket, opened: 5, messages }));
  return { ...sample, steps, exchanges, sockets, bodies, entropy: { ...sample.entropy, readings: [] } };
}
