export default {
  html: '<label>From <input id="from" value="parcel 42"></label> <label>To <input id="to"></label>',
  script: () => {
    $('#from').oncopy = () => note('copy');
    $('#to').onpaste = (event) => note('paste', event.clipboardData.getData('text/plain'));
    $('#to').oninput = (event) => note(event.inputType, event.target.value);
  },
  async act(page) {
    await page.click('#from');
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.press('ControlOrMeta+c');
    await page.click('#to');
    await page.keyboard.press('ControlOrMeta+v');
  },
  expected: ['copy', 'paste parcel 42', 'insertFromPaste parcel 42'],
};
