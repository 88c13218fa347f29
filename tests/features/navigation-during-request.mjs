// The page is left while its request is still unanswered.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Poll</button> <a href="/next.html">Leave</a>',
  files: { '/next.html': '<button onclick="note(\'arrived\')">Stay</button>' },
  backend: () => ({ 'GET /poll'() {} }),
  script: () => {
    $('button').onclick = () => fetch('/poll').then(() => note('answered'), () => {});
  },
  async act(page) {
    await click(page, 'Poll');
    await page.click('a');
    await click(page, 'Stay');
  },
  expected: ['arrived'],
};
