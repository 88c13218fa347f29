// Runs one test by the rules of Test262's INTERPRETING.md, and says how it went.
import fs from 'node:fs';
import path from 'node:path';
import { setImmediate as nextTask } from 'node:timers/promises';
import { routeImportsTo } from './contexts.ts';
import { type FrontMatter, frontMatterOf } from './front-matter.ts';
import type { Host } from './host.ts';
import { Modules } from './modules.ts';

export interface Verdict {
  /** `pass`, or the way in which it failed. Only this is compared. */
  kind: string;
  message: string;
}

export const PASS: Verdict = { kind: 'pass', message: '' };
const UNFINISHED: Verdict = { kind: 'did not finish', message: '' };

/** Most tests run twice, and pass if they do in both modes. */
export async function verdictOf(file: string, host: Host): Promise<Verdict> {
  const source = fs.readFileSync(file, 'utf8');
  const matter = frontMatterOf(source);
  const has = (flag: string): boolean => matter.flags.includes(flag);
  const failures: Verdict[] = [];
  const runAs = async (mode: string, text: string): Promise<void> => {
    const { kind, message } = await run(file, text, matter, host);
    if (kind !== PASS.kind) failures.push({ kind: `${kind} (${mode})`, message });
  };
  if (!has('onlyStrict') || has('module')) await runAs(has('module') ? 'module' : 'sloppy', source);
  if (!['noStrict', 'module', 'raw'].some(has)) await runAs('strict', `"use strict";\n${source}`);
  return failures[0] ? { ...failures[0], kind: failures.map(({ kind }) => kind).join(', ') } : PASS;
}

async function run(file: string, source: string, matter: FrontMatter, host: Host): Promise<Verdict> {
  const { flags, negative } = matter;
  const printed: string[] = [];
  let phase = 'parse';
  try {
    // Before there is a realm, which costs more than most tests, and which a syntax error does not need.
    const script = flags.includes('module') ? undefined : host.compile(source, file);
    phase = 'setup';
    const context = host.createRealm((text) => printed.push(String(text)));
    const modules = new Modules(context, path.dirname(file), (text) => host.prepare('module', text));
    routeImportsTo((specifier, attributes) => modules.import(specifier, attributes));
    for (const name of harnessOf(matter)) host.include(name, context);
    if (script) {
      phase = 'runtime';
      script.runInContext(context, { displayErrors: false });
      await nextTask();
    } else {
      phase = 'parse';
      const module = modules.parse(file);
      phase = 'resolution';
      await modules.link(module);
      phase = 'runtime';
      // A realm has no timers and imports are read at once, so what has not happened by the next task never will.
      if (await Promise.race([modules.evaluate(module), nextTask(true)])) return UNFINISHED;
      await nextTask();
    }
  } catch (thrown) {
    const { type, message } = describeThrown(thrown);
    return negative?.phase === phase && negative.type === type ? PASS : { kind: `${type} at ${phase}`, message };
  }
  if (negative) return { kind: 'did not throw', message: `Expected ${negative.type} at ${negative.phase}` };
  return flags.includes('async') ? asyncVerdict(printed) : PASS;
}

const harnessOf = ({ flags, includes }: FrontMatter): string[] =>
  flags.includes('raw')
    ? []
    : ['assert.js', 'sta.js', ...(flags.includes('async') ? ['doneprintHandle.js'] : []), ...includes];

function asyncVerdict(printed: string[]): Verdict {
  const [, type, message = ''] = /^Test262:AsyncTestFailure:([^:]*):? ?(.*)/m.exec(printed.join('\n')) ?? [];
  if (type !== undefined) return { kind: `${type} given to $DONE`, message };
  return printed.includes('Test262:AsyncTestComplete') ? PASS : UNFINISHED;
}

/** A test can throw anything, such as an object that has no way to become a string. */
function describeThrown(thrown: unknown): { type: string; message: string } {
  try {
    return { type: (thrown as object).constructor.name, message: String(thrown) };
  } catch {
    return { type: typeof thrown, message: '' };
  }
}
