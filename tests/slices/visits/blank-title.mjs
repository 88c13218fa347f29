// After the paper's Listing 1 and Figures 8 and 9: a form that a script builds refuses a title of spaces.
import { clicks } from '../../harness/slices.mjs';

const typing = (text) => [`type "${text}"`, (page) => page.keyboard.type(text)];
const field = (name) => [name, (page) => page.getByLabel(name).click()];

export default {
  html: '<h1>Chores</h1><button id="new">New</button> <button id="week">Week</button><div id="sheet"></div>',
  script: () => {
    const view = { days: 1 };
    const chores = [];
    function store() {
      const chore = { title: $('#title').value };
      if (chore.title.trim().length === 0) throw new Error('A chore needs a title');
      chores.push(chore);
    }
    $('#week').onclick = () => (view.days = 7);
    $('#new').onclick = () => {
      const form = document.createElement('p');
      form.innerHTML = `<input id="title" aria-label="Title"> <input aria-label="Room">
        <button id="store">Store</button>`;
      $('#sheet').append(form);
      $('#store').addEventListener('click', store);
      $('#title').addEventListener('focus', ({ target }) => (target.value = ''), { once: true });
      $('#title').value = 'Untitled';
    };
  },
  visit: [
    ['the heading', (page) => page.getByRole('heading').click()],
    ...clicks('Week', 'New'),
    field('Title'),
    typing(' '),
    field('Room'),
    typing('Attic'),
    ...clicks('Store'),
  ],
  error: 'A chore needs a title',
  slices: {
    handler: ['Week', 'New', 'Title', 'type " "', 'Room', 'type "Attic"', 'Store'],
    dom: ['New', 'Title', 'type " "', 'Store'],
    weak: ['New', 'Title', 'type " "', 'Store'],
  },
};
