// The frame has no origin and no response, and so starts with no word of the time.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button>Embed</button> <button>Look</button>',
  script: () => {
    const [embed, look] = document.querySelectorAll('button');
    const srcdoc = '<script>setTimeout(() => parent.postMessage("tick", "*"), 1500)</script>';
    embed.onclick = () => document.body.append(Object.assign(document.createElement('iframe'), { sandbox: 'allow-scripts', srcdoc }));
    look.onclick = () => note('look');
    addEventListener('message', ({ data }) => note(data));
  },
  async act(page) {
    await page.waitForTimeout(1600);
    await click(page, 'Embed');
    await pause();
    await click(page, 'Look');
  },
  expected: ['look', 'tick'],
};
