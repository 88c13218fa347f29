// A form filled by keyboard alone.
export default {
  html: '<form><input name="first" aria-label="First"><input name="last" aria-label="Last"><button name="send">Send</button></form>',
  script: () => {
    $('form').addEventListener('focusin', (event) => note('focus', event.target.name));
    $('form').onchange = (event) => note('change', event.target.value);
    $('form').onsubmit = (event) => {
      event.preventDefault();
      note('submit');
    };
  },
  async act({ keyboard }) {
    await keyboard.press('Tab');
    await keyboard.type('Ada');
    for (const key of ['Tab', 'Tab', 'Space', 'Shift+Tab', 'Enter']) await keyboard.press(key);
  },
  expected: ['focus first', 'change Ada', 'focus last', 'focus send', 'submit', 'focus last', 'submit'],
};
