// A page that uses much of the language, for the test of the analysis against the browser.
class Store extends EventTarget {
  #items = new Map();
  static next = 1;
  history = [];
  get size() {
    return this.#items.size;
  }
  add(name, { tags = [], ...rest } = {}) {
    const item = { id: Store.next++, name, tags, ...rest };
    this.#items.set(item.id, item);
    this.history.push(() => this.#items.delete(item.id));
    this.dispatchEvent(new CustomEvent('changed', { detail: item }));
    return item;
  }
  undo() {
    this.history.pop()?.();
    this.dispatchEvent(new CustomEvent('changed', { detail: null }));
  }
  *[Symbol.iterator]() {
    yield* this.#items.values();
  }
}

function Counter(start) {
  this.count = start;
}
Counter.prototype.step = function (by) {
  return (this.count += by ?? 1);
};

const [store, clicks, list] = [new Store(), new Counter(0), document.querySelector('#list')];
const depthOf = (node) => (node.inner ? 1 + depthOf(node.inner) : 0);
const later = (value) => new Promise((done) => setTimeout(done, 0, value));
let [last, nested, mode] = [null, {}, 'even'];

function draw({ detail }) {
  last = detail?.name ?? last;
  list.innerHTML = [...store].map(({ id, name }) => `<li data-id="${id}">${name}</li>`).join('');
  for (const row of list.children) row.title = row.dataset.id;
}

async function add(event) {
  mode = clicks.step() % 2 ? 'odd' : 'even';
  nested = { inner: nested };
  switch (mode) {
    case 'odd':
      store.add(event.target.id, { tags: ['first'], depth: depthOf(nested) });
      break;
    default:
      store.add(await later('late'));
  }
  try {
    if (store.size > 1) throw new RangeError(last);
    JSON.parse(last);
  } catch (error) {
    document.title = error.message;
  } finally {
    Promise.all([later(1), mode]).then(([one, kind]) => kind.repeat(one));
  }
}

store.addEventListener('changed', draw);
document.getElementById('add').onclick = add;
document.getElementById('undo').addEventListener('click', store.undo.bind(store));
