// The key already changes the value, so replaying a choice on top of it would fire `change` twice.
export default {
  html: '<label>Size <select><option>Small<option>Medium<option>Large</select></label>',
  script: () => {
    $('select').onchange = (event) => note(event.target.value);
  },
  async act({ keyboard }) {
    for (const key of ['Tab', 'ArrowDown', 'l']) await keyboard.press(key);
  },
  expected: ['Medium', 'Large'],
};
