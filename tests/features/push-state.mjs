import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Next</button>',
  script: () => {
    let number = 0;
    history.replaceState({ number }, '');
    $('button').onclick = () => history.pushState({ number: ++number }, '', `/item/${number}`);
    addEventListener('popstate', (event) => note(location.pathname, event.state.number));
  },
  async act(page) {
    await click(page, 'Next', 'Next');
    await page.goBack();
    await page.goBack();
    await page.goForward();
  },
  expected: ['/item/1 1', '/ 0', '/item/1 1'],
};
