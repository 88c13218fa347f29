// Nothing is thrown: the bug is a stock count below zero.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="sell">Sell</button> <button>Details</button> <output>2</output>',
  script: (fixed) => {
    $('#sell').onclick = () => ($('output').value = Math.max($('output').value - 1, fixed ? 0 : -Infinity));
  },
  act: (page) => click(page, 'Details', 'Sell', 'Sell', 'Details', 'Sell', 'Sell', 'Details', 'Sell'),
  symptom: ['--when', 'document.querySelector("output").value < 0'],
  steps: [/Click.*"Sell"/, /Click.*"Sell"/, /Click.*"Sell"/],
};
