// After the paper's Figure 10. `clicks` reaches no condition (Rule 1), the condition on `tips` guards code that changes
// nothing (Rule 2), and the one on `debt` decides the error.
import { clicks } from '../../harness/slices.mjs';

export default {
  html: '<button id="look">Look</button> <button id="tip">Tip</button> <button id="owe">Owe</button> <button id="leave">Leave</button>',
  script: () => {
    let [clicks, tips, debt] = [0, 0, 0];
    $('#look').onclick = () => clicks++;
    $('#tip').onclick = () => tips++;
    $('#owe').onclick = () => (clicks++, debt++);
    $('#leave').onclick = () => {
      if (tips > 0) console.log('Thank you');
      if (debt > 0) throw new Error('The bill is open');
    };
  },
  visit: clicks('Look', 'Tip', 'Owe', 'Leave'),
  error: 'The bill is open',
  slices: {
    js: ['Look', 'Tip', 'Owe', 'Leave'],
    weak: ['Owe', 'Leave'],
  },
};
