// Playwright's `fill` focuses and selects by script and inserts with no key events, much as autofill does.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<label>City <input value="Oslo"></label> <label>Note <textarea>old</textarea></label> <button>Save</button>',
  script: () => {
    $('button').onclick = () => note(`${$('input').value}|${$('textarea').value}`);
  },
  async act(page) {
    await page.getByLabel('City').fill('Lima');
    await page.getByLabel('Note').fill('one\ntwo');
    await click(page, 'Save');
    await page.getByLabel('City').fill('');
    await click(page, 'Save');
  },
  expected: ['Lima|one\ntwo', '|one\ntwo'],
};
