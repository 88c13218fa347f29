// `change` does not leave its shadow root, and other events leave it retargeted to the host.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<div id="card"></div>',
  script: () => {
    const outer = $('#card').attachShadow({ mode: 'open' });
    outer.innerHTML = '<div></div><button>Save</button>';
    const inner = outer.firstChild.attachShadow({ mode: 'open' });
    inner.innerHTML = '<label>Nickname <input></label><select aria-label="Team"><option>Red<option>Blue</select>';
    inner.addEventListener('change', (event) => note(event.target.localName, event.target.value));
    outer.lastChild.onclick = () => note('save');
  },
  async act(page) {
    await page.getByLabel('Team').selectOption('Blue');
    await page.getByLabel('Nickname').click();
    await page.keyboard.type('Kit');
    await click(page, 'Save');
  },
  expected: ['select Blue', 'input Kit', 'save'],
};
