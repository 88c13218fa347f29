// Only the app's own policy may exist, so a recorder cannot make one for itself.
import { click } from '../harness/gestures.mjs';

export default {
  headers: { 'content-security-policy': "script-src 'self'; require-trusted-types-for 'script'; trusted-types app" },
  html: '<button>Render</button><output></output>',
  files: { '/worker.js': 'postMessage("worker ran");' },
  script: () => {
    const policy = trustedTypes.createPolicy('app', { createHTML: (html) => html, createScriptURL: (url) => url });
    $('button').onclick = () => {
      try {
        $('output').innerHTML = '<b>plain</b>';
      } catch (error) {
        note(error.name);
      }
      $('output').innerHTML = policy.createHTML('<b>trusted</b>');
      note($('output').textContent);
      new Worker(policy.createScriptURL('/worker.js')).onmessage = ({ data }) => note(data);
    };
  },
  act: (page) => click(page, 'Render'),
  expected: ['TypeError', 'trusted', 'worker ran'],
};
