import { click } from '../harness/gestures.mjs';

export default {
  html: '<a href="/order.html">Order</a>',
  files: {
    '/order.html': '<form method="post" action="/orders"><label>Item <input name="item"></label><button>Buy</button></form>',
    '/thanks.html': '<button onclick="note(location.pathname + location.search, new window.URL(document.referrer).pathname)">Done</button>',
  },
  backend: () => ({
    'POST /orders': ({ body }, response) => response.writeHead(303, { location: `/thanks.html?${body}` }).end(),
  }),
  async act(page) {
    await page.click('a');
    await page.click('input');
    await page.keyboard.type('green tea');
    await click(page, 'Buy', 'Done');
  },
  expected: ['/thanks.html?item=green+tea /order.html'],
};
