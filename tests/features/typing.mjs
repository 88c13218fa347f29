// Editing keys act on the caret, and each typed character has its own key events.
export default {
  html: '<label>Title <input></label>',
  script: () => {
    $('input').onkeydown = (event) => {
      if (/^[a-z]$/.test(event.key)) note(event.key, event.code, event.keyCode);
    };
    $('input').oninput = (event) => note(event.inputType, event.target.value);
  },
  async act(page) {
    await page.click('input');
    await page.keyboard.type('ab');
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.type('c');
    await page.keyboard.press('Backspace');
    await page.keyboard.press('Delete');
  },
  expected: [
    'a KeyA 65', 'insertText a', 'b KeyB 66', 'insertText ab', 'c KeyC 67', 'insertText acb',
    'deleteContentBackward ab', 'deleteContentForward a',
  ],
};
