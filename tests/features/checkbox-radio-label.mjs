// A click on a label makes the browser click its control too; replaying both would toggle it back.
export default {
  html: `<input type="checkbox" id="gift"><label for="gift">Gift wrap</label>
    <label><input type="radio" name="speed" id="slow" checked>Slow</label>
    <label><input type="radio" name="speed" id="fast">Fast</label>`,
  script: () => {
    document.onchange = ({ target }) => note(target.id, target.checked);
  },
  async act(page) {
    await page.click('#gift');
    await page.getByText('Gift wrap').click();
    await page.keyboard.press('Space');
    await page.getByText('Fast').click();
    await page.keyboard.press('ArrowUp');
  },
  expected: ['gift true', 'gift false', 'gift true', 'fast true', 'slow true'],
};
