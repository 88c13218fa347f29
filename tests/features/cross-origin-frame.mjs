// A frame of another site, out of view and so in a process of its own, holds one of a third origin.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  twoOrigins: true,
  html: '<button>Order</button><div style="height: 900px"></div>',
  files: {
    '/card.html': '<input aria-label="Card"> <button>Pay</button><iframe src="{{second origin}}/bank.html"></iframe><script src="/card.js"></script>',
    '/card.js': () => {
      $('button').onclick = () => setTimeout(() => top.postMessage(`card ${$('input').value}`, '*'), 20);
    },
    '/bank.html': `<button onclick="top.postMessage('confirmed', '*')">Confirm</button>`,
  },
  script: () => {
    const src = `http://localhost:${location.port}/card.html`;
    document.body.append(Object.assign(document.createElement('iframe'), { src, title: 'Payment', width: 600, height: 300 }));
    $('button').onclick = () => note('ordered');
    addEventListener('message', ({ data }) => note(data));
  },
  async act(page) {
    const card = page.getByTitle('Payment').contentFrame();
    await card.getByLabel('Card').click();
    await page.keyboard.type('4242');
    await click(card, 'Pay');
    await pause();
    await click(card.locator('iframe').contentFrame(), 'Confirm');
    await pause();
    await click(page, 'Order');
  },
  expected: ['card 4242', 'confirmed', 'ordered'],
};
