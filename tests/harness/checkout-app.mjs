// A plain buggy app, for tests whose subject is the command line and not the page.
import { click } from './gestures.mjs';

export const ERROR = 'Café total is not a number';

/** Four steps, of which "Coupon" and "Pay" are needed. */
export const checkoutApp = {
  html: '<button>Help</button> <button id="coupon">Coupon</button> <button id="pay">Pay</button>',
  script: () => {
    let coupon = false;
    document.addEventListener('click', ({ target }) => {
      if (target.id === 'coupon') coupon = true;
      if (target.id === 'pay' && coupon) throw new TypeError('Café total is not a number');
    });
  },
  act: (page) => click(page, 'Help', 'Coupon', 'Help', 'Pay'),
  error: ERROR,
};
