export default {
  html: `<label>Size <select id="size"><option value="s">Small<option value="m">Medium<option value="l">Large</select></label>
    <label>Toppings <select id="toppings" multiple><option>Olives<option>Capers<option>Basil</select></label>`,
  script: () => {
    document.onchange = ({ target }) => note(target.id, ...[...target.selectedOptions].map((option) => option.value));
  },
  async act(page) {
    await page.selectOption('#size', 'l');
    await page.selectOption('#toppings', ['Olives', 'Basil']);
  },
  expected: ['size l', 'toppings Olives Basil'],
};
