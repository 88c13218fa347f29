// Equal buttons with random ids. Deleting an earlier row changes the position of the one that matters.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<ul></ul>',
  script: (fixed) => {
    for (const name of ['Apples', 'Bread', 'Cheese', 'Dates']) {
      const id = `row-${Math.random().toString(36).slice(2)}`;
      $('ul').insertAdjacentHTML('beforeend', `<li><span>${name}</span> <button id="${id}">Delete</button>`);
      document.getElementById(id).onclick = ({ target }) => {
        target.parentNode.remove();
        if (name === 'Cheese' && !fixed) throw new Error('Row is still referenced');
      };
    }
  },
  async act(page) {
    for (const hasText of ['Apples', 'Dates', 'Cheese']) await click(page.locator('li', { hasText }), 'Delete');
  },
  error: 'Row is still referenced',
  steps: [/Click.*"Delete"/],
};
