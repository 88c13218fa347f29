// Two steps change unrelated nodes. Taken as one variable, the DOM ties the error to both.
import { clicks } from '../../harness/slices.mjs';

export default {
  html: `<button id="lock">Lock</button> <button id="paint">Paint</button> <button id="open">Open</button>
    <p id="door">Door</p><p id="wall">Wall</p>`,
  script: () => {
    $('#lock').onclick = () => ($('#door').className = 'locked');
    $('#paint').onclick = () => ($('#wall').className = 'green');
    $('#open').onclick = () => {
      if ($('#door').matches('.locked')) throw new Error('The door is locked');
    };
  },
  visit: clicks('Lock', 'Paint', 'Open'),
  error: 'The door is locked',
  slices: { 'coarse-dom': ['Lock', 'Paint', 'Open'], dom: ['Lock', 'Open'] },
};
