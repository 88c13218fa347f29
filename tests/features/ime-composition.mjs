export default {
  html: '<label>Country <input></label>',
  script: () => {
    for (const type of ['compositionstart', 'compositionupdate', 'compositionend']) {
      $('input').addEventListener(type, (event) => note(`${type}:${event.data}`));
    }
    $('input').onchange = (event) => note(event.target.value);
  },
  async act(page) {
    await page.click('input');
    const session = await page.context().newCDPSession(page);
    for (const text of ['に', 'にほん']) {
      await session.send('Input.imeSetComposition', { text, selectionStart: text.length, selectionEnd: text.length });
    }
    await session.send('Input.insertText', { text: '日本' });
    await page.keyboard.press('Enter');
  },
  expected: ['compositionstart:', 'compositionupdate:に', 'compositionupdate:にほん', 'compositionupdate:日本', 'compositionend:日本', '日本'],
  // Playwright's API has no composition.
  exportable: false,
};
