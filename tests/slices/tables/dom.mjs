// Each row of the paper's Table 2, with its Listing 2 and Figure 6.
export default {
  rows: {
    'reading a node depends on what added it and its ancestors': (box) => {
      const [list, item] = [document.createElement('ul'), document.createElement('li')];
      needed(() => box.append(list));
      needed(() => list.append(item));
      decoy(() => list.append(document.createElement('hr')));
      decoy(() => (item.title = 'unread'));
      holds(() => box.querySelector('li') !== null);
    },
    'adding a node depends on its parent': (box) => {
      const list = document.createElement('ul');
      let isAdded;
      needed(() => box.append(list));
      decoy(() => box.append(document.createElement('hr')));
      needed(() => (list.appendChild(document.createElement('li')), (isAdded = true)));
      holds(() => isAdded);
    },
    'removing a node depends on what added it': (box) => {
      box.innerHTML = '<s></s><u></u>';
      const [old, other] = box.children;
      const item = document.createElement('q');
      let isRemoved;
      needed(() => box.append(item));
      needed(() => (item.remove(), (isRemoved = true)));
      needed(() => old.remove());
      decoy(() => other.remove());
      holds(() => isRemoved && box.querySelector('s') === null);
    },
    'replacing a node depends on the old one': (box) => {
      const old = document.createElement('i');
      needed(() => box.append(old));
      decoy(() => (old.title = 'lost with it'));
      needed(() => box.replaceChild(document.createElement('b'), old));
      holds(() => box.querySelector('b') !== null);
    },
    'changing a subtree depends on the change before, and clears what was in it': (box) => {
      needed(() => (box.innerHTML = '<p>first</p>'));
      decoy(() => (box.firstChild.title = 'lost with it'));
      needed(() => (box.innerHTML = '<p>second</p>'));
      holds(() => box.innerHTML === '<p>second</p>');
    },
    'reading an attribute depends on that attribute alone': (box) => {
      needed(() => box.setAttribute('title', 'Tea'));
      decoy(() => box.setAttribute('lang', 'en'));
      decoy(() => (box.style.color = 'red'));
      holds(() => box.getAttribute('title') === 'Tea');
    },
    'writing an attribute depends on the write before': (box) => {
      needed(() => box.setAttribute('title', 'Tea'));
      decoy(() => box.setAttribute('lang', 'en'));
      needed(() => box.setAttribute('title', 'Jam'));
      holds(() => box.getAttribute('title') === 'Jam');
    },
    'removing an attribute depends on the write before': (box) => {
      needed(() => box.setAttribute('title', 'Tea'));
      decoy(() => box.setAttribute('lang', 'en'));
      needed(() => box.removeAttribute('title'));
      holds(() => !box.hasAttribute('title'));
    },
    'Listing 2: className, class and classList are one thing': (box) => {
      box.innerHTML = '<p></p><p></p><p></p><p></p>';
      const [first, second, third, other] = box.children;
      needed(() => (first.className = 'wide'));
      needed(() => second.setAttribute('class', 'tall'));
      needed(() => third.classList.add('deep'));
      decoy(() => (other.className = 'wide'));
      holds(() => first.getAttribute('class') === 'wide' && second.classList.contains('tall') && third.className === 'deep');
    },
    'Figure 6: markup depends on the subtree': (box) => {
      const panel = document.createElement('section');
      needed(() => box.append(panel));
      needed(() => panel.append(document.createElement('p')));
      decoy(() => box.append(document.createElement('aside')));
      holds(() => panel.innerHTML === '<p></p>');
    },
  },
};
