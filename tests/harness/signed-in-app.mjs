// An app with every kind of secret, whose bug shows only to one who has signed in.
import { click } from './gestures.mjs';

export const USER = 'marigold';
export const SECRETS = {
  'the password': 'vq7zx4kw9j',
  'the part of the password typed while it was shown': 'hb3ym8tf5p',
  'a token in the first URL': 'c41f9be07a6d4358b2e1f0a7d95c6e83',
  'a token in a hidden field': '5d0e7c2ab9f84163a7c8e2d41b6f9035',
  'a token in a response, then in a header and in storage': 'e8a35f17c0b94d62a1f7d3c58b20e946',
  'a token in a request URL and body': '92b7d4e1f6a0438c85d9c3e7a1f04b62',
  'the login cookie': '7f2c8a5e3d1b4096bc4e9f6a0d82c571',
  'a token in the starting storage': '3a9e6d0c7b524f18e4b1a8f5c2d7960e',
};
const [password, shownPart, invite, csrf, access, refresh, session, device] = Object.values(SECRETS);

export const signedInApp = {
  startPath: `/?token=${invite}`,
  html: `<form><input type="hidden" name="csrf_token" value="${csrf}">
    <label>User <input name="user"></label> <label>Password <input type="password" name="password"></label>
    <button type="button" id="show">Show</button> <button>Sign in</button></form>
    <button id="orders" hidden>Orders</button>`,
  backend: () => ({
    'POST /login'({ body }, response) {
      if (JSON.parse(body).password !== password + shownPart) return response.writeHead(401).end();
      response.setHeader('set-cookie', `session=${session}; HttpOnly`);
      return { access_token: access, refresh_token: refresh };
    },
    'POST /orders': ({ headers }) => ({ allowed: headers.authorization === `Bearer ${access}` && headers.cookie.includes(session) }),
  }),
  script: () => {
    const form = $('form');
    let refreshToken;
    $('#show').onclick = () => (form.password.type = 'text');
    form.onsubmit = async (event) => {
      event.preventDefault();
      // The stand-ins must keep their length, and storage its token, for the replay to get past here.
      if (form.password.value.length !== 20 || localStorage.auth_token?.length !== 32) return;
      const body = JSON.stringify(Object.fromEntries(new FormData(form)));
      const tokens = await (await fetch('/login', { method: 'POST', headers: { 'content-type': 'application/json' }, body })).json();
      localStorage.access_token = tokens.access_token;
      refreshToken = tokens.refresh_token;
      $('#orders').hidden = false;
    };
    $('#orders').onclick = async () => {
      const headers = { authorization: `Bearer ${localStorage.access_token}` };
      const body = new URLSearchParams({ refresh_token: refreshToken });
      const { allowed } = await (await fetch(`/orders?${body}`, { method: 'POST', headers, body })).json();
      if (allowed) throw new Error('Order list is missing');
    };
  },
  earlierVisit: (page) => page.evaluate((token) => localStorage.setItem('auth_token', token), device),
  async act(page) {
    await page.getByLabel('User').click();
    await page.keyboard.type(USER);
    await page.getByLabel('Password').click();
    await page.keyboard.type(password);
    await click(page, 'Show');
    await page.getByLabel('Password').click();
    await page.keyboard.press('End');
    await page.keyboard.type(shownPart);
    await click(page, 'Sign in', 'Orders');
  },
  error: 'Order list is missing',
};

/** JSON as a snoop would read it: as it is, with base64 decoded, and with single keystrokes strung together. */
export function readableText(json) {
  const decoded = [];
  const keystrokes = {};
  JSON.stringify(JSON.parse(json), (field, value) => {
    if (field === 'base64') decoded.push(Buffer.from(value, 'base64').toString('latin1'));
    const character = typeof value === 'string' && value.match(/^(?:Key|Digit)?(.)$/)?.[1].toLowerCase();
    // A key's down and up repeat its character; the password has no doubled ones.
    if (character && !keystrokes[field]?.endsWith(character)) keystrokes[field] = (keystrokes[field] ?? '') + character;
    return value;
  });
  return [json, ...decoded, ...Object.values(keystrokes)].join('\n');
}
