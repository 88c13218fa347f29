// `pageshow` fires whether or not the browser kept the page in its back-forward cache.
import { noted } from '../harness/gestures.mjs';

export default {
  html: '<a href="/second.html">Next</a>',
  files: { '/second.html': '<h1>Second</h1><script src="/app.js"></script>' },
  script: () => {
    addEventListener('pageshow', () => note(location.pathname));
  },
  async act(page) {
    await page.click('a');
    await noted(page, 2);
    await page.goBack({ waitUntil: 'commit' });
    await noted(page, 3);
    await page.goForward({ waitUntil: 'commit' });
  },
  expected: ['/', '/second.html', '/', '/second.html'],
};
