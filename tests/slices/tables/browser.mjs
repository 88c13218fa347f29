// State that the browser or the server keeps, and events that come later.
export default {
  files: { '/multiplier.js': 'let factor = 1; onmessage = ({ data }) => postMessage(data.factor ? (factor = data.factor) : data * factor);' },
  backend() {
    let name = '';
    return {
      'PUT /name': ({ body }) => (name = `${body}`),
      'GET /name': () => name,
      'GET /news': () => 'none',
    };
  },
  rows: {
    'storage, by key': () => {
      needed(() => localStorage.setItem('theme', 'dark'));
      decoy(() => sessionStorage.setItem('font', 'serif'));
      needed(() => (sessionStorage.tab = 'cart'));
      holds(() => localStorage.theme === 'dark' && sessionStorage.getItem('tab') === 'cart');
    },
    'the keys of a storage': () => {
      localStorage.setItem('old', 'yes');
      needed(() => localStorage.removeItem('old'));
      decoy(() => localStorage.getItem('old'));
      holds(() => !Object.keys(localStorage).includes('old'));
    },
    'cookies': () => {
      needed(() => (document.cookie = 'consent=yes'));
      decoy(() => document.cookie);
      holds(() => document.cookie.includes('consent=yes'));
    },
    'IndexedDB, by store': () => {
      const settled = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const opening = indexedDB.open('shop');
      opening.onupgradeneeded = () => ['orders', 'drafts'].forEach((name) => opening.result.createObjectStore(name));
      const opened = settled(opening);
      const store = async (name) => (await opened).transaction(name, 'readwrite').objectStore(name);
      let order;
      needed(async () => settled((await store('orders')).put('three teas', 1)));
      decoy(async () => settled((await store('drafts')).put('one jam', 1)));
      needed(async () => (order = await settled((await store('orders')).get(1))));
      holds(() => order === 'three teas');
    },
    'the history': () => {
      needed(() => history.pushState({ page: 2 }, '', '?page=2'));
      decoy(() => history.length);
      holds(() => location.search === '?page=2' && history.state.page === 2);
    },
    'the focus': (box) => {
      box.innerHTML = '<a href="/">first</a> <a href="/">second</a>';
      const [first, second] = box.children;
      decoy(() => first.focus());
      needed(() => second.focus());
      holds(() => document.activeElement === second);
    },
    'the selection': (box) => {
      box.innerHTML = '<b>first</b> <b>second</b>';
      const [first, second] = box.children;
      decoy(() => getSelection().selectAllChildren(first));
      needed(() => getSelection().selectAllChildren(second));
      holds(() => getSelection().toString() === 'second');
    },
    'a canvas': (box) => {
      box.innerHTML = '<canvas width="4" height="4"></canvas>'.repeat(3);
      const [own, exported, other] = [...box.children].map((canvas) => canvas.getContext('2d'));
      const blank = exported.canvas.toDataURL();
      needed(() => (own.fillStyle = 'red'));
      needed(() => own.fillRect(0, 0, 4, 4));
      decoy(() => other.fillRect(0, 0, 4, 4));
      needed(() => exported.fillRect(0, 0, 4, 4));
      holds(() => own.getImageData(0, 0, 1, 1).data[0] === 255 && exported.canvas.toDataURL() !== blank);
    },
    'a timer and an animation frame': () => {
      const rung = {};
      const ring = (start, name) => new Promise((resolve) => start(() => resolve((rung[name] = true))));
      needed(() => ring(setTimeout, 'timer'));
      decoy(() => ring(setTimeout, 'other'));
      needed(() => ring(requestAnimationFrame, 'frame'));
      holds(() => rung.timer && rung.frame);
    },
    'an answer depends on its request and on earlier writes': () => {
      let name;
      needed(() => fetch('/name', { method: 'PUT', body: 'Ada' }));
      decoy(() => fetch('/news'));
      needed(async () => (name = await (await fetch('/name')).json()));
      holds(() => name === 'Ada');
    },
    'a worker': () => {
      const worker = new Worker('/multiplier.js');
      let deliver;
      worker.onmessage = (event) => deliver(event);
      const send = (message) => new Promise((resolve) => ((deliver = resolve), worker.postMessage(message)));
      let product;
      needed(() => send({ factor: 3 }));
      decoy(() => send(5));
      needed(async () => (product = (await send(7)).data));
      holds(() => product === 21);
    },
  },
};
