// Nothing is thrown, so the slice starts from what the condition reads.
import { clicks } from '../../harness/slices.mjs';

export default {
  html: '<button id="sell">Sell</button> <button id="like">Like</button> <p id="stock">1</p><p id="likes">0</p>',
  script: () => {
    $('#sell').onclick = () => ($('#stock').textContent -= 1);
    $('#like').onclick = () => ($('#likes').textContent -= -1);
  },
  visit: clicks('Sell #1', 'Like #1', 'Sell #2', 'Like #2'),
  symptom: ['--when', 'document.querySelector("#stock").textContent < 0'],
  slices: { dom: ['Sell #1', 'Sell #2'] },
};
