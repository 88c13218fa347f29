// One needed step of each everyday kind. The field has the focus from the start, so no click is needed for it.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<form><label>Title <input></label></form><button>Help</button>',
  script: (fixed) => {
    $('input').focus();
    $('form').onsubmit = (event) => {
      event.preventDefault();
      history.pushState(null, '', `?title=${$('input').value}`);
    };
    const openedAt = location.search;
    addEventListener('popstate', () => {
      if (openedAt === '?title=milk' && !fixed) throw new Error('List was never loaded');
    });
  },
  async act(page) {
    await page.keyboard.type('milk');
    await page.keyboard.press('Enter');
    await click(page, 'Help');
    await page.reload();
    await click(page, 'Help');
    await page.goBack();
  },
  error: 'List was never loaded',
  steps: [/Type "milk".*"Title"/, /Press Enter/, /Reload/, /Go back/],
};
