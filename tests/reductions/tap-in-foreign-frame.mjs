import { finger } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  twoOrigins: true,
  html: '<button>Help</button><iframe title="Rating" src="{{second origin}}/stars.html"></iframe>',
  files: { '/stars.html': `<button id="skip">Skip</button> <button id="zero" onpointerup="top.postMessage(event.pointerType, '*')">Zero</button>` },
  script: (fixed) => {
    addEventListener('message', ({ data }) => {
      if (data === 'touch' && !fixed) throw new Error('No stars to count');
    });
  },
  async act(page) {
    const frame = page.getByTitle('Rating').contentFrame();
    for (const target of ['button', frame.locator('#skip'), frame.locator('#zero')]) {
      await finger(page, target);
      await pause();
    }
  },
  error: 'No stars to count',
  steps: [/^Tap the "Zero" button$/],
  exportHas: /contentFrame\(\).*\.tap\(\)/,
};
