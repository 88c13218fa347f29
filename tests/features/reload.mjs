import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Count</button>',
  script: () => {
    let count = 0;
    note('load', performance.getEntriesByType('navigation')[0].type);
    $('button').onclick = () => note('count', ++count);
  },
  async act(page) {
    await click(page, 'Count', 'Count');
    await page.reload();
    await click(page, 'Count');
  },
  expected: ['load navigate', 'count 1', 'count 2', 'load reload', 'count 1'],
};
