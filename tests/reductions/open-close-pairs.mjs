// Either half of a pair alone leaves "Pay" covered or hidden, which traps a search that drops one step at a time.
import { click } from '../harness/gestures.mjs';

export default {
  html: `<button id="add">Add</button> <button id="terms">Terms</button> <button id="fold">Summary</button>
    <p><button id="pay">Pay</button></p><dialog><button id="close">Close</button></dialog>`,
  script: (fixed) => {
    let added = false;
    $('#add').onclick = () => (added = true);
    $('#terms').onclick = () => $('dialog').showModal();
    $('#close').onclick = () => $('dialog').close();
    $('#fold').onclick = () => ($('p').hidden = !$('p').hidden);
    $('#pay').onclick = () => {
      if (added && !fixed) throw new Error('Price is missing');
    };
  },
  act: (page) => click(page, 'Terms', 'Close', 'Summary', 'Add', 'Summary', 'Terms', 'Close', 'Summary', 'Summary', 'Pay'),
  error: 'Price is missing',
  steps: [/Click.*"Add"/, /Click.*"Pay"/],
};
