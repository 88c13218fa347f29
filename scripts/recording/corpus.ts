// The corpus, through its own modules: its cases, its server, and its way of playing the person.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from '@playwright/test';

export interface Case {
  name: string;
  folder: string;
  page: string;
  startMs?: number;
  headers?: Record<string, string>;
  symptom: { error?: string; when?: string };
  shortest: unknown[];
  session(dice: unknown): unknown[];
}

export interface Site {
  url: string;
  reset(): void;
  close(): void;
}

interface Corpus {
  loadCases(names: string[]): Promise<Case[]>;
  dice(seed: number): unknown;
  serve(bug: Case, port?: number): Promise<Site>;
  launch(): Promise<Browser>;
  perform(page: Page, step: unknown, options: object): Promise<void>;
  watch(page: Page, symptom: Case['symptom']): () => Promise<boolean>;
  attempt(browser: Browser, site: Site, bug: Case, steps: unknown[], options: object): Promise<{ reproduced: boolean }>;
  countSteps(steps: unknown[]): number;
  record(site: Site, bug: Case, steps: unknown[], file: string): Promise<void>;
  symptomFlags(symptom: Case['symptom']): string[];
  VIEWPORT: { width: number; height: number };
  SETTLE_MS: number;
}

const root = path.resolve(process.env['CORPUS'] ?? '');
const load = (name: string): Promise<object> => import(pathToFileURL(path.join(root, 'lib', `${name}.mjs`)).href);

export const corpus = Object.assign(
  {},
  ...(await Promise.all(['cases', 'site', 'user', 'jstrace'].map(load))),
) as Corpus;

/** Plays the long session of a case, as the corpus does under `record`. */
export async function playSession(page: Page, bug: Case, url: string): Promise<void> {
  const isShowing = corpus.watch(page, bug.symptom);
  await page.goto(url);
  await page.waitForTimeout(bug.startMs ?? 0);
  for (const step of bug.session(corpus.dice(1))) await corpus.perform(page, step, { glide: 6, findMs: 5000 });
  await page.waitForTimeout(corpus.SETTLE_MS);
  if (!(await isShowing())) throw new Error('the bug did not show during the visit');
}

/** A copy of a case whose owner has put `tags` first in each page, and let `origin` through its policy. */
export async function withTags(bug: Case, tags: string, origin: string, folder: string): Promise<Case> {
  const copy = path.join(folder, bug.name);
  fs.cpSync(bug.folder, copy, { recursive: true });
  for (const name of fs.readdirSync(copy).filter((file) => file.endsWith('.html'))) {
    const html = fs.readFileSync(path.join(copy, name), 'utf8');
    fs.writeFileSync(
      path.join(copy, name),
      html.replace(/<meta charset[^>]*>|<!doctype html>(?![^]*<meta charset)/i, `$&${tags}`),
    );
  }
  const [tagged = bug] = await corpus.loadCases([copy]);
  const policy = tagged.headers?.['content-security-policy'];
  if (!policy) return tagged;
  const widened = `${policy.replace('script-src', `script-src ${origin}`)}; connect-src 'self' ${origin}`;
  return { ...tagged, headers: { ...tagged.headers, 'content-security-policy': widened } };
}
