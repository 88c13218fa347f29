// No script hears the hover, yet the click's target is hidden without it.
import { click, glideTo } from '../harness/gestures.mjs';

export default {
  html: `<style>nav { width: 200px } nav button { display: none } nav:hover button { display: block }</style>
    <h1>Inbox</h1><nav><div>Actions</div><button>Archive</button></nav>`,
  script: () => {
    $('button').onclick = () => note('archive');
  },
  async act(page) {
    await glideTo(page, 'nav div');
    await click(page, 'Archive');
  },
  expected: ['archive'],
};
