// A search uses one page for many tries. Were anything of one left for the next, "Use" alone would seem to do.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button id="arm">Arm</button> <button>Help</button> <button id="use">Use</button>',
  script: (fixed) => {
    const keep = () => {
      localStorage.armed = sessionStorage.armed = window.name = 'yes';
      document.cookie = 'armed=yes';
    };
    $('#arm').onclick = () => {
      keep();
      addEventListener('pagehide', keep);
      history.pushState('armed', '');
      indexedDB.open('armed');
      caches.open('armed');
    };
    $('#use').onclick = async () => {
      const stored = [(await indexedDB.databases()).length, (await caches.keys()).length, history.length > 2];
      const traces = [localStorage.armed, sessionStorage.armed, window.name, document.cookie, history.state, ...stored];
      if (traces.some(Boolean) && !fixed) throw new Error('Armed twice');
    };
  },
  async act(page) {
    await click(page, 'Help', 'Arm', 'Help');
    await pause();
    await click(page, 'Use');
  },
  error: 'Armed twice',
  steps: [/Click.*"Arm"/, /Click.*"Use"/],
  exportHas: /waitForTimeout\(1500\);\s+expect/,
};
