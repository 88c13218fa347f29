// The pointer rests on both menus, and the page reacts to both, but only one hides the target.
import { click, glideTo } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: `<style>nav { float: left; width: 200px } nav button { display: none } nav:hover button { display: block }</style>
    <nav id="help"><div>Help</div><button>About</button></nav>
    <nav id="actions"><div>Actions</div><button id="archive">Archive</button></nav>
    <p style="clear: both; padding-top: 80px"><button>Refresh</button> <output></output>`,
  script: (fixed) => {
    for (const menu of document.querySelectorAll('nav')) menu.onmouseenter = () => ($('output').value = menu.id);
    $('#archive').onclick = () => {
      if (!fixed) throw new Error('Nothing is selected');
    };
  },
  async act(page) {
    await glideTo(page, '#help div');
    await pause();
    await click(page, 'About', 'Refresh');
    await glideTo(page, '#actions div');
    await pause();
    await click(page, 'Archive');
  },
  error: 'Nothing is selected',
  steps: [/Hover.*"Actions/, /Click.*"Archive"/],
};
