// Only the app's own policy can vouch for a text or an address.
import { click } from '../harness/gestures.mjs';

export default {
  headers: { 'content-security-policy': "require-trusted-types-for 'script'; trusted-types app" },
  html: '<button>Run</button>',
  script: () => {
    const policy = trustedTypes.createPolicy('app', { createScript: (text) => text, createScriptURL: (url) => url });
    $('button').onclick = () => {
      document.body.append(Object.assign(document.createElement('script'), { text: policy.createScript('note("script");') }));
      const address = URL.createObjectURL(new Blob(['postMessage("worker");']));
      new Worker(policy.createScriptURL(address)).onmessage = ({ data }) => note(data);
    };
  },
  act: (page) => click(page, 'Run'),
  expected: ['script', 'worker'],
  unfollowed: [/a script that it makes: Trusted Types allow no other text/],
};
