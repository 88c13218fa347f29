// The user is not needed for the symptom, but the page reads it, and a live server might want it.
import assert from 'node:assert/strict';
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button id="fill">Fill</button> <button id="notes">Notes</button> <button id="sum">Sum</button>',
  script: (fixed) => {
    $('#fill').onclick = () => {
      Object.assign(localStorage, { rate: 'none', user: 'ada', diary: 'Dear diary' });
      indexedDB.open('drafts');
    };
    $('#notes').onclick = () => (document.title = localStorage.getItem('diary'));
    $('#sum').onclick = () => {
      document.title = localStorage.getItem('user');
      if (localStorage.rate === 'none' && !fixed) throw new Error('There is no rate');
    };
  },
  async earlierVisit(page) {
    await click(page, 'Fill');
    await pause();
  },
  act: (page) => click(page, 'Notes', 'Sum'),
  error: 'There is no rate',
  steps: [/Click.*"Sum"/],
  checkTrace({ storage: { origins } }) {
    assert.deepEqual(origins.map(({ local, databases }) => [local, databases]), [[{ rate: 'none', user: 'ada' }, []]]);
  },
};
