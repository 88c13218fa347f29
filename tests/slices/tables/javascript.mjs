// Each row of the paper's Table 1.
export default {
  rows: {
    'v = constant': () => {
      let size = 0;
      decoy(() => (size = 1));
      needed(() => (size = 2));
      holds(() => size === 2);
    },
    'v1 = v2': () => {
      let source = 0;
      let copy = 0;
      needed(() => (source = 1));
      needed(() => (copy = source));
      decoy(() => (source = 2));
      holds(() => copy === 1);
    },
    'v = function, which depends on nothing that its body names': () => {
      let unread = 0;
      let pick;
      decoy(() => (unread = 1));
      needed(() => (pick = (wantsIt) => (wantsIt ? unread : 'none')));
      holds(() => pick?.(false) === 'none');
    },
    'v1 = v2[v3] depends on the object, the key and the property': () => {
      const prices = { tea: 0, jam: 0 };
      let list, key, price;
      needed(() => (list = prices));
      needed(() => (key = 'tea'));
      needed(() => (prices.tea = 3));
      decoy(() => (prices.jam = 4));
      needed(() => (price = list[key]));
      holds(() => price === 3);
    },
    'v1[v2] = v3 depends on the object, the key and the value': () => {
      const prices = { tea: 0 };
      let list, key, price;
      decoy(() => (prices.tea = 1));
      needed(() => (list = prices));
      needed(() => (key = 'tea'));
      needed(() => (price = 3));
      needed(() => (list[key] = price));
      holds(() => prices.tea === 3);
    },
    'a binary operation': () => {
      let width, height, area;
      needed(() => (width = 2));
      decoy(() => (area = 1));
      needed(() => (height = 3));
      needed(() => (area = width * height));
      holds(() => area === 6);
    },
    'a unary operation': () => {
      let debt, balance;
      needed(() => (debt = 2));
      needed(() => (balance = -debt));
      decoy(() => (debt = 3));
      holds(() => balance === -2);
    },
    'a call depends on the object, the method and the arguments': () => {
      const till = { total: 0 };
      let open, amount;
      needed(() => (open = till));
      needed(() => (till.ring = function (sum) { this.total = sum; }));
      decoy(() => (till.close = () => {}));
      needed(() => (amount = 5));
      needed(() => open.ring(amount));
      holds(() => till.total === 5);
    },
    'the result of a call depends on what is returned': () => {
      const till = { total: 0, float: 0, read() { return this.total; } };
      let shown;
      needed(() => (till.total = 5));
      decoy(() => (till.float = 9));
      needed(() => (shown = till.read()));
      holds(() => shown === 5);
    },
  },
};
