// One tab from a link, which gets a process of its own, and one that the person opens and closes.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<a href="/edit.html?link" target="_blank">Edit</a>',
  files: {
    '/edit.html': '<button>Save</button><script src="/edit.js"></script>',
    '/edit.js': () => {
      let saves = 0;
      $('button').onclick = () => new BroadcastChannel('saves').postMessage(`${location.search} ${++saves}`);
    },
  },
  script: () => {
    new BroadcastChannel('saves').onmessage = ({ data }) => note(data);
  },
  async act(page) {
    const [linked] = await Promise.all([page.context().waitForEvent('page'), page.getByRole('link').click()]);
    await linked.waitForLoadState();
    await click(linked, 'Save');
    const own = await page.context().newPage();
    await own.goto(new URL('/edit.html?own', page.url()).href);
    await click(own, 'Save');
    await pause();
    await click(linked, 'Save');
    await linked.reload();
    await click(linked, 'Save');
    await pause();
    await own.close();
    await page.waitForTimeout(600);
  },
  expected: ['?link 1', '?own 1', '?link 2', '?link 1'],
};
