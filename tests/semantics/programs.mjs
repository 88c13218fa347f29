/** Each script, with its result or a pattern of its error. */
export const PROGRAMS = {
  '"use strict" stays a directive': [
    `function strict(a) { 'use strict'
       a = 2; return [this === undefined, arguments[0]] }
     function sloppy(a) { a = 2; return [this === undefined, arguments[0]] }
     [strict(1), sloppy(1)].join(' ')`,
    'true,1 false,2',
  ],
  'a strict script refuses an undeclared variable': ['"use strict"; total = Math.abs(1)', /total is not defined/],
  'each form of call has its `this`': [
    `var o = { m() { 'use strict'; return this === o ? 'o' : typeof this } }, key = 'm', within;
     with (o) within = m();
     [o.m(), o[key](), (o.m)(), o?.m(), (o?.m)(), o.m\`\`, within, (0, o.m)(), o.m.call(1), o.m.bind('')()].join()`,
    'o,o,o,o,o,o,o,undefined,number,string',
  ],
  'the receiver is the one from before the arguments': [
    'let a = { n: 1, m() { return this.n } }; (() => a.m((a = { n: 2 })))()',
    1,
  ],
  'a callback of a built-in gets `this` as it was given': [
    `const seen = [];
     function note() { 'use strict'; seen.push(typeof this) }
     for (const items of [[1], new Set([1])]) items.forEach(note), items.forEach(note, 5);
     seen`,
    ['undefined', 'number', 'undefined', 'number'],
  ],
  'a walk through callers ends': [
    `function depth() { let n = 0; for (let f = depth; f && n < 50; f = f.caller) n++; return n }
     function middle() { return depth() }
     middle() < 50`,
    true,
  ],
  'reading in a temporal dead zone': ['(() => { const f = () => x.p; f(); let x })()', /access 'x' before init/],
  'writing in a temporal dead zone': ['(() => { const f = () => (x = 1); f(); let x })()', /access 'x' before init/],
  '`await` in conditionals keeps its order and its ticks': [
    `const log = [], say = (value) => (log.push(value), value);
     async function f(c) { say((await say(c)) ? await say('a') : (say(null) ?? (await say('b')))) }
     Promise.resolve().then(() => say('tick')).then(() => say('tock'));
     Promise.all([f(1), f(0)]).then(() => log.join())`,
    '1,0,tick,a,,b,tock,a,b',
  ],
  '`yield` in conditionals keeps each generator to itself': [
    `function* g(o) { return (yield 1) ? o.m(yield 2) : (yield 3) || o.n }
     const [a, b] = [10, 20].map((n) => g({ n, m(x) { return this.n + x } }));
     [a.next(), b.next(), a.next(true), b.next(false), a.next(5), b.next(0)].map((step) => step.value)`,
    [1, 1, 2, 3, 15, 20],
  ],
  'getters and setters run once': [
    `let log = '';
     const o = { get p() { log += 'g'; return [1] }, set p(_) { log += 's' } };
     o.p; o.p += 1; o.p++; o.p ??= 1; o.p?.map(String); ({ ...o }); JSON.stringify(o); Object.assign({}, o);
     const { p: [first] } = o;
     log`,
    'ggsgsgggggg',
  ],
  'the traps of a proxy run once': [
    `const log = [];
     const traps = new Proxy({}, { get: (_, trap) => (...args) => (log.push(trap), Reflect[trap](...args)) });
     const p = new Proxy([1], traps);
     p.x; 'x' in p; delete p.x; p.x = 1; [...p]; p.map((x) => x); Object.keys(p);
     log.join()`,
    /^"get,has,deleteProperty,set,/,
  ],
  'a key is converted once': ['let n = 0; const key = { toString: () => ++n }, o = {}; o[key] = 1; o[key]; n', 2],
  'direct `eval` sees its scope, and indirect does not': [
    `var x = 'global';
     function f() { let x = 'local'; eval('var y = x + 1'); return [y, (0, eval)('x'), Function('return x')()] }
     f()`,
    ['local1', 'global', 'global'],
  ],
  '`eval` keeps its result': ['eval("Math.abs(-3); try { if (Math) Math.abs(-4) } finally { 5 }")', 4],
  'the text of a function is its original, so a worker can be built from it': [
    'function work(event) { postMessage(event.data /* twice */ * 2) }; [`${work}`, String((a) => a.p)]',
    ['function work(event) { postMessage(event.data /* twice */ * 2) }', '(a) => a.p'],
  ],
  'the text of a method is its original': [
    `const o = { [String('m')](a) { a.p } };
     class C { static /* s */ async [String('m')]() {} }
     [o.m, C.m].map(String)`,
    ["[String('m')](a) { a.p }", "async [String('m')]() {}"],
  ],
  'functions keep their names': [
    'let a = () => {}, b; b = class {}; const { c = function () {} } = {}; [a.name, b.name, c.name]',
    ['a', 'b', 'c'],
  ],
};

/** Statements that fail, by what V8 quotes in its message. */
export const ERRORS = {
  'what is no function': ['cart.add()', 'cart[key]()', 'cart.list().add()', '(0, cart.add)()', 'new cart.Item()'],
  'what is no object': ['none.p', 'cart.a.b = 1', 'key in five', 'missing.p'],
  'what cannot be iterated': ['for (const x of five);', '[...cart.empty]', 'for await (const x of five);'],
  'a failed call whose result is to be iterated': ['for (const x of cart.add());', 'const [a] = none()'],
  'an optional chain': ['(cart?.add)()', 'for (const x of cart?.items);', '[...cart?.items]', 'const { a } = cart?.items'],
  'a choice that cannot be iterated': ['for (const x of none || five);', 'const [a] = none || five'],
  'a construction that cannot be iterated': ['for (const x of new Date());'],
  'a proxy that cannot be iterated': ['const proxy = new Proxy({}, {}); [...proxy]'],
  'an array pattern': ['const [a] = none', 'const [a] = cart.items', 'const [a] = await none'],
  'an object pattern': ['const { a } = cart.items', 'const { a = 1 } = none', '({ a: cart.a } = none)'],
};
