// "Preview" throws the same words in one step, and so does "Pay" with no coupon. Neither is the symptom.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button id="preview">Preview</button> <button id="coupon">Coupon</button> <button id="pay">Pay</button>',
  script: (fixed) => {
    let coupon = false;
    $('#preview').onclick = () => {
      throw new Error('Bad total');
    };
    $('#coupon').onclick = () => (coupon = true);
    $('#pay').onclick = () => {
      if (!coupon) throw new Error('Bad total');
      if (!fixed) throw new Error('Bad total');
    };
  },
  async act(page) {
    await click(page, 'Preview', 'Coupon', 'Preview', 'Pay');
    await pause();
  },
  error: 'Bad total',
  steps: [/Click.*"Coupon"/, /Click.*"Pay"/],
};
