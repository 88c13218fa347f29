// Characters that no key of a US keyboard gives, one of them a surrogate pair.
export default {
  html: '<label>Name <input></label>',
  script: () => {
    $('input').onchange = (event) => note(event.target.value);
  },
  async act(page) {
    await page.click('input');
    await page.keyboard.type('Zoë Жук 東京 🙂!');
    await page.keyboard.press('Enter');
  },
  expected: ['Zoë Жук 東京 🙂!'],
};
