import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button>Add</button>',
  script: async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const opening = indexedDB.open('shelf');
    opening.onupgradeneeded = () => opening.result.createObjectStore('books', { autoIncrement: true });
    const database = await done(opening);
    const books = () => database.transaction('books', 'readwrite').objectStore('books');
    $('button').onclick = () => {
      const adding = books().add('Emma');
      adding.transaction.oncomplete = () => note('added', adding.result);
    };
    note('holds', JSON.stringify(await done(books().getAll())));
  },
  async act(page) {
    await noted(page, 1);
    await click(page, 'Add');
    await noted(page, 2);
    await page.reload();
  },
  expected: ['holds []', 'added 1', 'holds ["Emma"]'],
};
