// The browser derives the key in another thread. That takes no virtual time, but a test must wait for it.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Help</button> <button id="unlock">Unlock</button>',
  script: (fixed) => {
    $('#unlock').onclick = async () => {
      const key = await crypto.subtle.importKey('raw', new Uint8Array(8), 'PBKDF2', false, ['deriveBits']);
      await crypto.subtle.deriveBits({ name: 'PBKDF2', hash: 'SHA-256', salt: new Uint8Array(8), iterations: 200_000 }, key, 256);
      if (!fixed) throw new Error('The vault is empty');
    };
  },
  async act(page) {
    await click(page, 'Help');
    await Promise.all([page.waitForEvent('pageerror'), click(page, 'Unlock')]);
  },
  error: 'The vault is empty',
  steps: [/Click.*"Unlock"/],
  exportHas: /waitForTimeout\(1500\);\s+expect/,
};
