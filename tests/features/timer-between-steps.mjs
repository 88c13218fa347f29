// One click comes before the timer and one after it: the replay has to keep each on its side.
import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button id="arm">Arm</button> <button id="check">Check</button>',
  script: () => {
    $('#arm').onclick = () => setTimeout(() => note('expired'), 1500);
    $('#check').onclick = () => note('check');
  },
  async act(page) {
    await click(page, 'Arm', 'Check');
    await noted(page, 2);
    await click(page, 'Check');
  },
  expected: ['check', 'expired', 'check'],
};
