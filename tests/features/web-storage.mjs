// A reload must see what the visit wrote, not the starting storage again, and no keys of the recorder's.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Count</button>',
  script: () => {
    note('local', JSON.stringify(localStorage), 'session', Object.keys(sessionStorage).sort(), sessionStorage.tab);
    $('button').onclick = () => {
      localStorage.count = Number(localStorage.count ?? 0) + 1;
      sessionStorage.setItem('tab', 'second');
    };
  },
  async act(page) {
    await click(page, 'Count', 'Count');
    await page.reload();
  },
  expected: ['local {} session  ', 'local {"count":"2"} session notes,tab second'],
};
