// Each mouse button and modifier, with the whole event sequence of a plain click.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="plain">Plain</button> <button id="other">Other</button>',
  script: () => {
    for (const type of ['pointerdown', 'mousedown', 'focus', 'pointerup', 'mouseup', 'click']) {
      $('#plain').addEventListener(type, (event) => note(type, event.isTrusted));
    }
    $('#other').onclick = (event) => note('shift', event.shiftKey, 'alt', event.altKey, 'meta', event.metaKey);
    $('#other').onauxclick = (event) => note('button', event.button);
  },
  async act(page) {
    await click(page, 'Plain');
    await page.click('#other', { modifiers: ['Shift'] });
    await page.click('#other', { modifiers: ['Alt', 'Meta'] });
    await page.click('#other', { button: 'middle' });
  },
  expected: [
    'pointerdown true', 'mousedown true', 'focus true', 'pointerup true', 'mouseup true', 'click true',
    'shift true alt false meta false', 'shift false alt true meta true', 'button 1',
  ],
};
