// No secret is in any byte that leaves the page, and the bug still replays.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { report } from './harness/commands.mjs';
import { click } from './harness/gestures.mjs';
import { readableText, SECRETS, signedInApp, USER } from './harness/signed-in-app.mjs';
import { serveTagged } from './harness/tagged.mjs';
import { newVisitor } from './harness/visitor.mjs';

/** `kept` is text that is no secret. */
async function check(t, app, { secrets, kept }) {
  const [site, page] = await Promise.all([serveTagged(app), newVisitor(t)]);
  if (app.earlierVisit) {
    const earlier = await page.context().newPage();
    await earlier.goto(new URL('/note.js', site.url).href);
    await app.earlierVisit(earlier);
  }
  await page.goto(site.startUrl);
  await app.act(page);
  const [trace] = await site.traces(1);
  const sent = readableText(`[${site.relay.batches}]`);
  assert.deepEqual(secrets.filter((secret) => sent.includes(secret)), []);
  assert.ok(sent.includes(kept));
  const { reproduced, errors, divergence } = await report(['replay', trace]);
  assert.deepEqual([errors.map(({ message }) => message), reproduced, divergence], [[app.error], true, null]);
}

describe('the script tag masks', { concurrency: 3 }, () => {
  test('all that `record` masks', (t) => check(t, signedInApp, { secrets: Object.values(SECRETS), kept: USER }));

  test('a password in a form, and a token that a later page uses under no telling name', (t) => {
    const [password, token, key] = ['Vq7&z ö"k', 'e8a35f17c0b94d62a1f7d3c58b20e946', '3a9e6d0c7b524f18'];
    const app = {
      html: `<meta name="api-token" content="${token}"><form method="post" action="/enter"><input type="password" name="p"><button>Enter</button></form>`,
      files: { '/home.html': '<button>Open</button><script src="/home.js"></script>', '/home.js': () => {
        $('button').onclick = async () => {
          const { owner } = await (await fetch(`/boxes/${sessionStorage.t}`)).json();
          if (owner === sessionStorage.t && document.cookie.length === 20) throw new Error('Box is empty');
        };
      } },
      script: () => {
        sessionStorage.t = $('meta[name]').content;
        window.key = crypto.getRandomValues(new Uint8Array(32));
      },
      backend: () => ({
        'POST /enter': (_, response) => void response.writeHead(303, { location: '/home.html', 'set-cookie': `sid=${key}` }).end(),
        [`GET /boxes/${token}`]: () => ({ owner: token }),
      }),
      async act(page) {
        secrets.push(Buffer.from(await page.evaluate(() => [...window.key])).toString('hex'));
        await page.locator('input').fill(password);
        await click(page, 'Enter', 'Open');
      },
      error: 'Box is empty',
    };
    const secrets = ['Vq7', token, key];
    return check(t, app, { secrets, kept: '/boxes/' });
  });

  test('marked text, marked fields and named fields', (t) => {
    const app = {
      tagAttributes: 'data-jstrace-mask="iban salary"',
      html: `<ul><li><b data-jstrace-mask>O&#39;Brien, <i title="Siobhan">Siobh&aacute;n</i></b> <button>Details</button></li></ul>
        <p data-jstrace-mask id="address"></p> <textarea data-jstrace-mask></textarea> <button id="send">Send</button>`,
      backend: () => ({
        'GET /person': () => ({ street: '14 Quarry Lane', iban: 'IE29 AIBK 9311', salary: 83451, team: 'Marigold' }),
        'POST /note': () => ({}),
      }),
      script: () => {
        let person;
        $('button').onclick = async () => ($('#address').textContent = (person = await (await fetch('/person')).json()).street);
        $('#send').onclick = async () => {
          await fetch('/note', { method: 'POST', body: JSON.stringify({ text: $('textarea').value }) });
          throw new Error(`${person.team} ${person.street.length} ${typeof person.salary} ${$('textarea').value.length}`);
        };
      },
      async act(page) {
        await click(page, 'Details');
        await page.getByText('Quarry').click();
        await page.locator('textarea').click();
        await page.keyboard.type('has asthma');
        await click(page, 'Send');
      },
      error: 'Marigold 14 number 10',
    };
    return check(t, app, { secrets: ['Brien', 'Siobh', 'Quarry', 'AIBK', '83451', 'asthma'], kept: 'Marigold' });
  });
});
