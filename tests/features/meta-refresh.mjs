import { click } from '../harness/gestures.mjs';

export default {
  html: '<meta http-equiv="refresh" content="1; url=/next.html"><h1>One moment</h1>',
  files: { '/next.html': '<button onclick="note(location.pathname)">Go on</button>' },
  act: (page) => click(page, 'Go on'),
  expected: ['/next.html'],
};
