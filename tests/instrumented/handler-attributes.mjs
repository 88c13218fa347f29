// A rewritten handler keeps its scopes, its place among the listeners, its result and its text.
import { click } from '../harness/gestures.mjs';

export default {
  html: `<form name="order"><input name="amount" value="3">
    <button value="own" onclick="note(value, amount.value, typeof body, this.localName, event.type); onclick = null; return false">Send</button></form>
    <p onclick="note('overridden')"></p><img src="/missing.png" onerror="note('no image', arguments.length)">`,
  script: () => {
    const button = $('button');
    const text = `${button.onclick}`;
    $('p').onclick = () => note('property');
    button.addEventListener('mouseup', () => $('p').click());
    button.addEventListener('click', (event) => note('prevented', event.defaultPrevented, button.onclick, button.getAttribute('onclick').length));
    addEventListener('click', ({ target }) => target === button && note(button.onclick.name, `${button.onclick}` === text), true);
  },
  act: async (page) => (await page.waitForLoadState(), click(page, 'Send')),
  expected: ['no image 1', 'property', 'onclick true', 'own 3 object button click', 'prevented true  96'],
};
