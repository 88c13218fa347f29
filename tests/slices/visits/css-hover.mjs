// No handler sees the pointer on the menu, yet only that shows the button.
import { glideTo } from '../../harness/gestures.mjs';

export default {
  html: `<style>nav { width: 200px } nav button { display: none } nav:hover button { display: block }</style>
    <h1>Files</h1><nav><div>Menu</div><button>Erase</button></nav>`,
  script: () => {
    $('button').onclick = () => {
      throw new Error('Nothing to erase');
    };
  },
  visit: [
    ['the heading', (page) => page.locator('h1').click()],
    ['Erase', async (page) => (await glideTo(page, 'nav div'), await glideTo(page, 'button'), page.locator('button').click())],
  ],
  error: 'Nothing to erase',
  slices: { handler: ['Erase'] },
};
