// After a reload, a stored id names a record that is no longer in the database. Nothing is read of the deletion.
import { clicks } from '../../harness/slices.mjs';

export default {
  html: '<button id="add">Add</button> <button id="paint">Paint</button> <button id="delete">Delete</button>',
  script: async () => {
    const settled = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const opening = indexedDB.open('shelf');
    opening.onupgradeneeded = () => opening.result.createObjectStore('books');
    const database = await settled(opening);
    const books = () => database.transaction('books', 'readwrite').objectStore('books');
    const titles = new Map((await settled(books().getAll())).map(({ id, title }) => [id, title]));
    for (const id of JSON.parse(localStorage.favourites ?? '[]')) document.title = titles.get(id).trim();

    $('#add').onclick = () => {
      books().put({ id: 'atlas', title: 'Atlas' }, 'atlas');
      localStorage.favourites = JSON.stringify(['atlas']);
    };
    $('#paint').onclick = () => books().put({ id: 'colours', title: 'Colours' }, 'colours');
    $('#delete').onclick = () => books().delete('atlas');
  },
  visit: [
    ['Paint #first', (page) => page.waitForFunction(() => document.querySelector('#add').onclick).then(() => page.click('#paint'))],
    ...clicks('Add', 'Delete', 'Paint'),
    ['Reload', (page) => Promise.all([page.waitForEvent('pageerror'), page.reload()])],
  ],
  error: "reading 'trim'",
  slices: { weak: ['Add', 'Delete', 'Reload'] },
};
