// One replay as it verifies, beside a bare client that sends the same input to the same browser with the same flags.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { type Case, corpus } from '../recording/corpus.ts';
import { type Call, timeBareClient } from './bare-client.ts';
import { geometricMean, median, printHead, printRow, times } from './table.ts';
import { reducedTrace, repeat, wholeTrace } from './traces.ts';

const CHROME = process.env['JSTRACE_CHROME'] ?? 'chromium-headless-shell';
/** The first round of each is left out: it pays for the browser's start. */
const ROUNDS = { reduced: 6, whole: 2 };
const INPUT = /^(Input\.(dispatch|insert|ime|setInterceptDrags)|Page\.reload|Emulation\.setDeviceMetrics)/;

interface Trace {
  url: string;
  exchanges: { url: string; answer: { status?: number; headers: [string, string][]; body: string } }[];
  bodies: Record<string, { text?: string; base64?: string }>;
}

export async function benchFloor(names: string[]): Promise<void> {
  printHead('Case', 'Reduced (ms)', 'Floor', 'Ratio', 'Whole (ms)', 'Floor', 'Ratio');
  const ratios: [number[], number[]] = [[], []];
  for (const bug of await corpus.loadCases(names)) {
    const pairs = [
      await compare(bug, await reducedTrace(bug), ROUNDS.reduced),
      await compare(bug, await wholeTrace(bug), ROUNDS.whole),
    ];
    pairs.forEach(([own, floor], kind) => ratios[kind]?.push(own / floor));
    printRow(
      bug.name,
      ...pairs.flatMap(([own, floor]) => [(own * 1000).toFixed(0), (floor * 1000).toFixed(0), times(own / floor)]),
    );
  }
  printRow('Geometric mean', ...ratios.flatMap((each) => ['', '', times(geometricMean(each))]));
}

async function compare(bug: Case, file: string, rounds: number): Promise<[own: number, floor: number]> {
  const { flags, calls } = await overhear(bug, file);
  const { url, exchanges, bodies } = JSON.parse(fs.readFileSync(file, 'utf8')) as Trace;
  const answers = new Map<string, object>();
  for (const { url: address, answer } of exchanges.filter((exchange) => exchange.answer.status).toReversed()) {
    const { text = '', base64 = Buffer.from(text).toString('base64') } = bodies[answer.body] ?? {};
    const responseHeaders = answer.headers.map(([name, value]) => ({ name, value }));
    answers.set(address, { responseCode: answer.status, responseHeaders, body: base64 });
  }
  const own = (await repeat(bug, file, rounds)).map(({ seconds }) => seconds);
  const floor = await timeBareClient(CHROME, flags, url, answers, calls, rounds);
  return [median(own.slice(1)), median(floor.slice(1))];
}

/** The flags and the input of a replay, by a script that stands for Chrome and copies what it is sent. */
async function overhear(bug: Case, file: string): Promise<{ flags: string[]; calls: Call[] }> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-overheard-'));
  const script = `#!/bin/bash\ncd "$(dirname "$0")"\nprintf '%s\\0' "$@" > flags\nexec "\${OVERHEARD_CHROME}" "$@" 3< <(tee calls <&3)\n`;
  fs.writeFileSync(path.join(folder, 'chrome'), script, { mode: 0o755 });
  process.env['OVERHEARD_CHROME'] = CHROME;
  await repeat(bug, file, 1, path.join(folder, 'chrome'));
  const [flags = [], sent = []] = ['flags', 'calls'].map((name) =>
    fs.readFileSync(path.join(folder, name), 'utf8').split('\0').slice(0, -1),
  );
  fs.rmSync(folder, { recursive: true });
  const calls = sent.map((frame) => JSON.parse(frame) as Call).filter(({ method }) => INPUT.test(method));
  return { flags: flags.filter((flag) => !/^--(user-data-dir|proxy-server)/.test(flag)), calls };
}
