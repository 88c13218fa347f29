// Filled in an earlier visit. The page overwrites a value as it loads, so a late snapshot would hold the wrong one.
import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button id="fill">Fill</button> <button id="read">Read</button>',
  script: () => {
    const visits = (localStorage.visits = Number(localStorage.visits ?? 0) + 1);
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const books = async () => {
      const opening = indexedDB.open('shelf', 3);
      opening.onupgradeneeded = () => opening.result.createObjectStore('books', { keyPath: 'id' }).createIndex('title', 'title');
      return (await done(opening)).transaction('books', 'readwrite').objectStore('books');
    };
    $('#fill').onclick = async () => {
      document.cookie = 'theme=dark; Max-Age=3600';
      const adding = (await books()).add({ id: 5, title: 'Emma', read: new Date(86_400_000), cover: new Uint8Array([0, 255]) });
      adding.transaction.oncomplete = () => note('filled');
    };
    $('#read').onclick = async () => {
      const book = await done((await books()).index('title').get('Emma'));
      note('visit', visits, document.cookie, book.id, book.read.toISOString(), book.cover);
    };
  },
  async earlierVisit(page) {
    await click(page, 'Fill');
    await noted(page, 1);
  },
  act: (page) => click(page, 'Read'),
  expected: ['visit 2 theme=dark 5 1970-01-02T00:00:00.000Z 0,255'],
  // An export starts from Playwright's empty profile.
  exportable: false,
};
