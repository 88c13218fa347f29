// Random values that look written, having no digit, wherever a locator could take one from.
// Without the first click, the values that were drawn for "Cheese" go to "Bread".
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Sort</button> <button>Show</button><ul></ul><footer></footer>',
  script: (fixed) => {
    const letter = () => String.fromCharCode(97 + Math.random() * 26);
    const random = () => `made-${Array.from({ length: 10 }, letter).join('')}`;
    const marks = () =>
      ['id', 'name', 'class', 'title', 'data-key', 'data-testid'].map((name) => `${name}="${random()}"`).join(' ');
    const names = ['Apples', 'Cheese', 'Bread'];
    const [sort, show] = document.querySelectorAll('button');
    let removed;
    sort.onclick = () => names.sort();
    show.onclick = () => {
      for (const name of names) {
        $('ul').insertAdjacentHTML('beforeend', `<li ${marks()}><span>${name}</span> <button ${marks()}>Delete</button>`);
        $('li:last-child button').onclick = () => (removed = name);
      }
      // Only its structure can locate an element without text or role. Its action is put together from served words.
      const box = (extra) => `<div ${marks()} ${extra} style="height: 30px"></div>`;
      $('footer').innerHTML = box('') + box(`data-action="${['empty', 'trash'].join('-')}"`);
      $('footer').lastChild.onclick = () => {
        if (removed === 'Cheese' && !fixed) throw new Error('Row is still referenced');
      };
    };
  },
  async act(page) {
    await click(page, 'Sort', 'Show');
    await click(page.locator('li', { hasText: 'Cheese' }), 'Delete');
    await page.locator('footer div').last().click();
  },
  error: 'Row is still referenced',
  steps: [/Click.*"Show"/, /Click.*"Delete".*"Cheese"/, /Click/],
  exportHas: /data-action="empty-trash"/,
  exportLacks: /(locator|getByTestId)\(.*made-/,
};
