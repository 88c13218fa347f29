// No step but the last reaches a handler. The clicks on plain text go; on the others the browser itself acts.
import { clicks } from '../../harness/slices.mjs';
import { pause } from '../../harness/recorded.mjs';

const clickOn = (name, selector) => [name, (page) => page.locator(selector).click()];

export default {
  html: '<h1>Welcome</h1><a href="/order.html">Order</a>',
  files: {
    '/order.html': `<h1>Order</h1><p>Fill this in.</p><input id="name"> <input id="gift" type="checkbox">
      <div id="terms" style="height: 50px; overflow: auto"><div style="height: 500px">Terms</div></div>
      <button id="send">Send</button><script src="/order.js"></script>`,
    '/order.js': () => {
      $('#send').onclick = () => {
        if ($('#name').value === 'Ada' && $('#gift').checked && $('#terms').scrollTop > 0) throw new Error('Sold out');
      };
    },
  },
  visit: [
    clickOn('the welcome', 'h1'),
    clickOn('the link', 'a'),
    clickOn('the heading', 'h1'),
    clickOn('the hint', 'p'),
    clickOn('the field', '#name'),
    ['typing', (page) => page.keyboard.type('Ada')],
    clickOn('the box', '#gift'),
    ['scrolling', async (page) => (await page.locator('#terms').hover(), await page.mouse.wheel(0, 100), pause())],
    ...clicks('Send'),
  ],
  error: 'Sold out',
  slices: {
    handler: ['the link', 'the field', 'typing', 'the box', 'scrolling', 'Send'],
    dom: ['the link', 'the field', 'typing', 'the box', 'scrolling', 'Send'],
  },
};
