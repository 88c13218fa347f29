// The flow, HTML and Markdown exports, each with its real consumer, on text that is full of markup.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createRunner, parse, PuppeteerRunnerExtension } from '@puppeteer/replay';
import puppeteer from 'puppeteer-core';
import { stockLaunchOptions } from './harness/browsers.mjs';
import { jstrace } from './harness/commands.mjs';
import { click } from './harness/gestures.mjs';
import { recordApp } from './harness/recorded.mjs';

const TEXT = '"it\'s" `${1}`\n<img src=x>é';
const browser = await puppeteer.launch({ ...stockLaunchOptions(), headless: 'shell', args: ['--no-sandbox'] });
after(() => browser.close());

const { site, folder, trace } = await recordApp({
  html: `<textarea></textarea> <select><option>S<option value="m">M</select> <iframe src="/frame.html"></iframe>
    <p><button>Send (now)</button></p> <p id="host"></p> <script>window.wanted = decodeURIComponent("${encodeURIComponent(TEXT)}");</script>`,
  files: { '/frame.html': '<button onclick="parent.isFramed = true">Inner</button>' },
  script: () => {
    const root = $('#host').attachShadow({ mode: 'open' });
    root.innerHTML = '<p><i>?</i></p><i>Send (now)</i>';
    root.lastChild.ondblclick = () => {
      const isReady = $('textarea').value === window.wanted && $('select').value === 'm' && window.isFramed;
      if (isReady) throw new Error(`</h1><script>alert(1)</script> ${window.wanted}`);
    };
  },
  async act(page) {
    await page.locator('textarea').click();
    await page.keyboard.type(TEXT);
    await page.locator('select').selectOption('m');
    await click(page.frameLocator('iframe'), 'Inner');
    await page.locator('i').last().dblclick();
  },
  error: '</h1>',
});
after(site.close);
const small = path.join(folder, 'small.json');
await jstrace(['reduce', trace, '-o', small]);
const MESSAGE = `</h1><script>alert(1)</script> ${TEXT}`;

async function exported(from, format) {
  const file = path.join(folder, `export.${format}`);
  const { stderr } = await jstrace(['export', from, '--format', format, '-o', file]);
  return { file, stderr, text: fs.readFileSync(file, 'utf8') };
}

test('@puppeteer/replay parses the flow, and shows the bug with it on the live app', async () => {
  const { text, stderr } = await exported(small, 'devtools');
  assert.equal(stderr, '');
  const [page, errors] = [await browser.newPage(), []];
  page.on('pageerror', (error) => errors.push(error.message));
  await (await createRunner(parse(JSON.parse(text)), new PuppeteerRunnerExtension(browser, page))).run();
  assert.equal(await page.$eval('textarea', (field) => field.value), TEXT);
  assert.deepEqual(errors, [MESSAGE]);
});

test('a step that a flow cannot hold is named', async (context) => {
  const scrolled = await recordApp({
    html: '<div style="height: 3000px">Long</div>',
    async act(page) {
      await page.mouse.move(50, 50);
      await page.mouse.wheel(0, 200);
      await page.waitForFunction('scrollY > 0');
    },
  });
  context.after(scrolled.site.close);
  const { text, stderr } = await exported(scrolled.trace, 'devtools');
  assert.match(stderr, /A flow cannot hold step 1, so make it by hand: Scroll 200 px down/);
  assert.match(parse(JSON.parse(text)).steps.find(({ type }) => type === 'customStep').name, /Scroll 200 px down/);
});

test('the HTML file shows steps, screenshots, causes and source, needs nothing else, and runs nothing', async () => {
  const { file } = await exported(small, 'html');
  const [page, requests] = [await browser.newPage(), []];
  page.on('request', (request) => request.url().startsWith('data:') || requests.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  const seen = await page.evaluate(() => ({
    title: document.querySelector('h1').textContent,
    steps: [...document.querySelectorAll('ol > li')].map((step) => step.querySelector('h3 + p')?.textContent),
    widths: [...document.images].map((image) => image.naturalWidth),
    marked: document.querySelector('mark').textContent,
    scripts: document.scripts.length,
  }));
  assert.ok(seen.title.includes(MESSAGE), seen.title);
  assert.ok(seen.steps.length >= 5 && seen.steps.every((reason) => /^(It|Without it)/.test(reason)), seen.steps.join('\n'));
  assert.deepEqual(seen.widths, Array(seen.steps.length + 1).fill(1280));
  assert.match(seen.marked, /throw new Error/);
  assert.deepEqual([seen.scripts, requests.length], [0, 1]);
});

test('the Markdown has the steps with their reasons, and markup only within code', async () => {
  const { text } = await exported(small, 'markdown');
  assert.match(text, /^\d\. Double-click "Send \(now\)"\n(?: {3}- .*\n)*? {3}- `It threw the error \(app\.js:\d+\)\.`$/m);
  assert.match(text, /<img src=x>/);
  assert.doesNotMatch(text.replace(/(`+)(?!`).*?[^`]\1(?!`)/g, ''), /[<>`$]/);
});
