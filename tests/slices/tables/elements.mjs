// A property and its attribute are one thing, a handler is an attribute, and an API without a model is suspected.
export default {
  rows: {
    'a property whose attribute has another name': (box) => {
      box.innerHTML = '<input type="checkbox">';
      const field = box.firstChild;
      needed(() => box.setAttribute('aria-expanded', 'true'));
      decoy(() => box.setAttribute('aria-busy', 'true'));
      needed(() => field.setAttribute('checked', ''));
      holds(() => box.ariaExpanded === 'true' && field.defaultChecked);
    },
    'a list of tokens other than the classes': (box) => {
      box.innerHTML = '<a></a>';
      const link = box.firstChild;
      const tokens = link.relList;
      needed(() => (link.rel = 'next'));
      decoy(() => (link.className = 'next'));
      holds(() => tokens.contains('next'));
    },
    'a part of an address': (box) => {
      box.innerHTML = '<a href="/"></a>';
      const link = box.firstChild;
      needed(() => link.setAttribute('href', '/cart'));
      decoy(() => (link.title = 'Cart'));
      holds(() => link.pathname === '/cart');
    },
    'dataset and style': (box) => {
      needed(() => box.setAttribute('data-row-id', '7'));
      decoy(() => (box.dataset.other = '8'));
      needed(() => box.setAttribute('style', 'color: red'));
      holds(() => box.dataset.rowId === '7' && box.style.color === 'red');
    },
    'the value of a field': (box) => {
      box.innerHTML = '<input>';
      const field = box.firstChild;
      needed(() => (field.value = 'Tea'));
      decoy(() => (field.placeholder = 'Name'));
      holds(() => field.value === 'Tea');
    },
    'a node that is outside the document': () => {
      const [own, other] = [document.createElement('p'), document.createElement('p')];
      needed(() => own.setAttribute('title', 'Tea'));
      decoy(() => other.setAttribute('title', 'Jam'));
      holds(() => own.title === 'Tea');
    },
    'a shadow root': (box) => {
      const root = box.attachShadow({ mode: 'open' });
      needed(() => (root.innerHTML = '<p></p>'));
      decoy(() => (root.firstChild.title = 'unread'));
      holds(() => root.querySelector('p') !== null);
    },
    'a listener': () => {
      let heard = false;
      needed(() => button.addEventListener('click', () => (heard = true)));
      decoy(() => button.addEventListener('keyup', () => {}));
      const button = needed(() => {});
      holds(() => heard);
    },
    'a handler property': () => {
      let heard = false;
      needed(() => (button.onmouseup = () => (heard = true)));
      decoy(() => (button.onkeyup = () => {}));
      const button = needed(() => {});
      holds(() => heard);
    },
    'a listener that is removed': () => {
      let heard = false;
      const hear = () => (heard = true);
      let isClicked;
      needed(() => button.removeEventListener('click', hear));
      const button = needed(() => (isClicked = true));
      button.addEventListener('click', hear);
      holds(() => isClicked && !heard);
    },
    'an event that a script dispatches': (box) => {
      let heard;
      needed(() => box.addEventListener('saved', ({ detail }) => (heard = detail)));
      decoy(() => box.addEventListener('closed', () => {}));
      needed(() => box.dispatchEvent(new CustomEvent('saved', { detail: 7 })));
      holds(() => heard === 7);
    },
    'a method of a node that has no model': (box) => {
      box.innerHTML = '<input type="number" value="1"><input><input>';
      const [amount, name, other] = box.children;
      needed(() => amount.stepUp());
      needed(() => name.setCustomValidity('Taken'));
      decoy(() => other.setCustomValidity('Taken'));
      holds(() => amount.value === '2' && name.validationMessage === 'Taken');
    },
    'an interface that has no model': () => {
      const [own, other] = [new URLSearchParams(), new URLSearchParams()];
      needed(() => own.append('page', '2'));
      decoy(() => other.append('page', '3'));
      decoy(() => own.has('page'));
      holds(() => own.get('page') === '2');
    },
  },
};
