// What Table 1 lacks: closures, accessors, proxies, promises, and built-ins that read or change their arguments.
export default {
  rows: {
    'two closures of one function': () => {
      const counter = (count = 0) => ({ add: () => ++count, read: () => count });
      const [likes, views] = [counter(), counter()];
      needed(likes.add);
      decoy(views.add);
      needed(likes.add);
      holds(() => likes.read() === 2);
    },
    'accessors and private fields': () => {
      class Oven {
        #heat = 0;
        #minutes = 0;
        get heat() { return this.#heat; }
        set heat(degrees) { this.#heat = degrees; }
        wind() { return (this.#minutes += 5); }
      }
      const oven = new Oven();
      needed(() => (oven.heat = 200));
      decoy(() => oven.wind());
      holds(() => oven.heat === 200);
    },
    'a proxy without traps': () => {
      const target = {};
      const proxy = new Proxy(target, {});
      needed(() => (proxy.first = 1));
      decoy(() => (proxy.other = 1));
      needed(() => (target.second = 2));
      holds(() => target.first === 1 && proxy.second === 2);
    },
    'a proxy with traps': () => {
      const hidden = {};
      const proxy = new Proxy({}, { get: (_, key) => hidden[key], set: (_, key, value) => Reflect.set(hidden, key, value) });
      needed(() => (proxy.first = 1));
      decoy(() => (proxy.other = 1));
      needed(() => (hidden.second = 2));
      holds(() => hidden.first === 1 && proxy.second === 2);
    },
    'a prototype': () => {
      const defaults = {};
      const settings = Object.create(defaults);
      needed(() => (defaults.theme = 'dark'));
      decoy(() => (defaults.font = 'serif'));
      holds(() => settings.theme === 'dark');
    },
    'delete and in': () => {
      const flags = { draft: true, shared: true };
      needed(() => delete flags.draft);
      decoy(() => delete flags.shared);
      holds(() => !('draft' in flags));
    },
    'destructuring and spread': () => {
      const user = {};
      let copy;
      needed(() => (user.name = 'Ada'));
      needed(() => (copy = { ...user }));
      decoy(() => (copy.age = 36));
      holds(() => {
        const { name } = copy ?? {};
        return name === 'Ada';
      });
    },
    'then, on a promise that a later step settles': () => {
      const { promise, resolve } = Promise.withResolvers();
      let answer;
      needed(() => void promise.then((value) => (answer = value)));
      decoy(() => Promise.resolve(1).then(() => {}));
      needed(() => resolve(42));
      holds(() => answer === 42);
    },
    'await, on a promise that an earlier step settled': () => {
      const { promise, resolve } = Promise.withResolvers();
      let answer;
      needed(() => resolve(42));
      decoy(() => Promise.resolve(1));
      needed(async () => (answer = await promise));
      holds(() => answer === 42);
    },
    'a generator': () => {
      function* tickets() {
        yield 'first';
        yield 'second';
      }
      const [own, other] = [tickets(), tickets()];
      needed(() => own.next());
      decoy(() => other.next());
      holds(() => own.next().value === 'second');
    },
    'Object.assign and defineProperty change their argument': () => {
      const options = { size: 0 };
      needed(() => Object.assign(options, { size: 2 }));
      decoy(() => Object.assign(options, { colour: 'red' }));
      needed(() => Object.defineProperty(options, 'shape', { value: 'round' }));
      holds(() => options.size === 2 && options.shape === 'round');
    },
    'Object.keys and JSON.stringify read theirs': () => {
      const [flat, deep, other] = [{}, { inner: {} }, {}];
      needed(() => (flat.key = 1));
      needed(() => (deep.inner.key = 2));
      decoy(() => (other.key = 3));
      holds(() => Object.keys(flat).length === 1 && JSON.stringify(deep) === '{"inner":{"key":2}}');
    },
    'a date': () => {
      const [due, other] = [new Date(0), new Date(0)];
      needed(() => due.setUTCFullYear(2030));
      decoy(() => other.setUTCFullYear(2031));
      decoy(() => due.getTime());
      holds(() => due.getUTCFullYear() === 2030);
    },
    'a regular expression that remembers its place': () => {
      const [own, other] = [/\d/g, /\d/g];
      needed(() => own.exec('1 2'));
      decoy(() => other.exec('1 2'));
      holds(() => own.exec('1 2')[0] === '2');
    },
  },
};
