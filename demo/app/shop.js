// The page: the list of coffees, the basket and the dialog.
import * as basket from './basket.js';

const $ = (selector) => document.querySelector(selector);
const euros = (cents) => `€${(cents / 100).toFixed(2)}`;
const load = async (url) => (await fetch(url)).json();

const coffees = await load('/api/coffees');
let roast = '';

function showCoffees() {
  const words = $('#search').value.trim().toLowerCase();
  const shown = coffees.filter((coffee) => coffee.roast.includes(roast) && `${coffee.name} ${coffee.flavours}`.toLowerCase().includes(words));
  $('#coffees').innerHTML = shown.map(coffeeCard).join('');
}

const coffeeCard = ({ id, name, flavours, cents, colour }) => `
  <li data-coffee="${id}" style="--colour: ${colour}">
    <div class="bag"></div>
    <h3>${name}</h3>
    <p>${flavours}</p>
    <footer>
      <b>${euros(cents)}</b>
      <button name="about" aria-label="About ${name}">About</button>
      <button name="add" class="primary" aria-label="Add ${name}">Add</button>
    </footer>
  </li>`;

function showBasket() {
  $('#lines').innerHTML = basket.contents().map(basketLine).join('');
  $('#total').value = euros(basket.totalCents());
}

const basketLine = ({ coffee: { id, name }, bags, wrapped }) => `
  <li data-coffee="${id}">
    <b>${bags} × ${name}</b>
    <button name="remove" aria-label="Remove ${name}">Remove</button>
    <label><input type="checkbox" name="wrap" aria-label="Gift wrap ${name}" ${wrapped ? 'checked' : ''} /> Gift wrap</label>
  </li>`;

function showDialog(title, text) {
  $('dialog h2').textContent = title;
  $('dialog p').textContent = text;
  $('dialog').showModal();
}

const actions = {
  add: basket.add,
  remove: basket.remove,
  wrap: basket.toggleWrap,
  about: async (coffee) => showDialog(coffee.name, (await load(`/api/coffees/${coffee.id}`)).story),
};

document.addEventListener('click', ({ target }) => {
  const id = target.closest('[data-coffee]')?.dataset.coffee;
  if (!id || !target.name) return;
  actions[target.name](coffees.find((coffee) => coffee.id === id));
  showBasket();
});

for (const chosen of $('#roasts').children) {
  chosen.addEventListener('click', () => {
    roast = chosen.value;
    for (const button of $('#roasts').children) button.ariaPressed = button === chosen;
    showCoffees();
  });
}

$('#search').addEventListener('input', showCoffees);
$('#review').addEventListener('click', () => showDialog('Your order', basket.summary()));

showCoffees();
showBasket();
