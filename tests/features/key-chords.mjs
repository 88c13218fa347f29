// Chords reach the page's shortcuts and the browser's own editing commands.
export default {
  html: '<label>Title <input value="draft"></label>',
  script: () => {
    $('input').onkeydown = (event) => {
      if (event.code === 'KeyK' || event.key === 'Escape') note(event.code, event.ctrlKey, event.shiftKey);
    };
    $('input').oninput = (event) => note(event.target.value);
  },
  async act(page) {
    await page.click('input');
    await page.keyboard.press('Control+Shift+K');
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.type('X');
    await page.keyboard.press('Escape');
  },
  expected: ['KeyK true true', 'X', 'Escape false false'],
};
