// Without the help panel every id moves down by one, and the id recorded for "Express" is that of "Gift wrap".
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="help">Help</button> <button id="options">Options</button> <button id="save">Save</button>',
  script: (fixed) => {
    let count = 0;
    const addField = (label) => {
      const id = `field-${++count}`;
      document.body.insertAdjacentHTML('beforeend', `<p><input type="checkbox" id="${id}"><label for="${id}">${label}</label>`);
      return document.getElementById(id);
    };
    let express;
    $('#help').onclick = () => addField('Show tips');
    $('#options').onclick = () => {
      express = addField('Express');
      addField('Gift wrap');
    };
    $('#save').onclick = () => {
      if (express?.checked && !fixed) throw new Error('No courier for express');
    };
  },
  async act(page) {
    await click(page, 'Help', 'Options');
    await page.getByLabel('Express').click();
    await click(page, 'Save');
  },
  error: 'No courier for express',
  steps: [/Click.*"Options"/, /(Click|Check|Tick).*"Express"/, /Click.*"Save"/],
};
