// Arrays by element, and maps and sets by key.
export default {
  rows: {
    'an element of an array': () => {
      const seats = ['', '', ''];
      decoy(() => (seats[2] = 'Bob'));
      needed(() => (seats[1] = 'Ada'));
      decoy(() => seats.push('Cy'));
      holds(() => seats[1] === 'Ada');
    },
    'the length of an array': () => {
      const [queue, other] = [[], []];
      needed(() => queue.push('a'));
      decoy(() => other.push('a'));
      needed(() => queue.push('b'));
      holds(() => queue.length === 2);
    },
    'an element that a removal has moved': () => {
      const queue = ['a', 'b', 'c'];
      needed(() => queue.shift());
      decoy(() => queue.includes('b'));
      needed(() => queue.shift());
      holds(() => queue[0] === 'c');
    },
    'an element that an insertion has moved': () => {
      const queue = ['a', 'b'];
      needed(() => queue.unshift('z'));
      decoy(() => queue.includes('b'));
      holds(() => queue[1] === 'a');
    },
    'sorting': () => {
      const scores = [3, 1, 2];
      decoy(() => scores.toSorted());
      needed(() => scores.sort());
      holds(() => scores[0] === 1);
    },
    'a callback over an array': () => {
      const tasks = [{ done: false }, { done: false }];
      needed(() => (tasks[1].done = true));
      decoy(() => (tasks[1].title = 'Wash'));
      holds(() => tasks.filter((task) => task.done).length === 1);
    },
    'a key of a Map': () => {
      const stock = new Map();
      decoy(() => stock.set('tea', 1));
      needed(() => stock.set('tea', 2));
      decoy(() => stock.set('jam', 3));
      holds(() => stock.get('tea') === 2);
    },
    'iterating over a Map': () => {
      const [stock, other] = [new Map(), new Map()];
      needed(() => stock.set('tea', 1));
      decoy(() => other.set('tea', 1));
      needed(() => stock.set('jam', 2));
      holds(() => [...stock.values()].join() === '1,2');
    },
    'a member of a Set': () => {
      const tags = new Set(['old']);
      needed(() => tags.add('new'));
      decoy(() => tags.add('other'));
      needed(() => tags.delete('old'));
      holds(() => tags.has('new') && !tags.has('old'));
    },
    'the size of a Set with many members': () => {
      const seen = new Set();
      needed(() => seen.add('first'));
      decoy(() => seen.has('first'));
      needed(() => Array.from({ length: 100 }, (_, index) => seen.add(index)));
      holds(() => seen.size === 101);
    },
    'a key of a WeakMap': () => {
      const [notes, own, other] = [new WeakMap(), {}, {}];
      needed(() => notes.set(own, 1));
      decoy(() => notes.set(other, 2));
      holds(() => notes.get(own) === 1);
    },
    'a typed array': () => {
      const [pixels, other] = [new Uint8Array(4), new Uint8Array(4)];
      needed(() => pixels.fill(1));
      decoy(() => (other[0] = 7));
      needed(() => (pixels[0] = 7));
      holds(() => pixels[0] + pixels[1] === 8);
    },
    'two views of one buffer': () => {
      const bytes = new Uint8Array(4);
      const [view, tail] = [new DataView(bytes.buffer), bytes.subarray(2)];
      needed(() => view.setUint8(0, 9));
      decoy(() => view.getUint8(0));
      needed(() => (tail[0] = 5));
      holds(() => bytes[0] === 9 && bytes[2] === 5);
    },
    'a built-in that fills a typed array': () => {
      const bytes = new Uint8Array(4);
      needed(() => new TextEncoder().encodeInto('A', bytes));
      decoy(() => new TextDecoder().decode(bytes));
      holds(() => bytes[0] === 65);
    },
  },
};
