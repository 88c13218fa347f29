use super::{Folder, check, infer};

#[test]
fn each_kind_of_error_is_found_and_the_code_after_it_is_checked_too() {
    check(
        "",
        r"
        const settings = { volume: 3, mute() {} };
        settings.volume(); //! definite `settings.volume` is a number, not a function
        settings.mtue(); //! definite has no property `mtue`. Did you mean `mute`?
        console.log(setings); //! definite `setings` is not defined. Did you mean `settings`?
        console.log(settings.volum); //! definite no property `volum`
        'text'.toUppercase(); //! definite Did you mean `toUpperCase`?
        let nothing = null;
        nothing.size; //! definite `nothing` is null
        [1].forEach(3); //! definite needs a function as argument 1
        console.log(early); //! definite used before it has a value
        let early = 1;
    ",
    );
}

#[test]
fn a_test_narrows_what_it_tests() {
    let report = check(
        "",
        r"
        const maybe = () => (Math.random() < 0.5 ? { inner: Math.random() < 0.5 ? { n: 1 } : null } : null);
        const [a, b, c, d, e] = [maybe(), maybe(), maybe(), maybe(), maybe()];
        if (a) a.inner;
        if (b !== null && b.inner != null) b.inner.n;
        c && c.inner && c.inner.n;
        if (d?.inner) d.inner.n;
        (e?.inner ?? { n: 2 }).n;
        const mixed = Math.random() < 0.5 ? 'text' : Math.random() < 0.5 ? [1] : new Date();
        if (typeof mixed === 'string') mixed.trim();
        else if (Array.isArray(mixed)) mixed.push(2);
        else if (mixed instanceof Date) mixed.getTime();
        function act(action) {
            switch (action.type) {
                case 'add': return action.item.name;
                case 'drop': return action.ids.length;
            }
        }
        act(Math.random() < 0.5 ? { type: 'add', item: { name: '' } } : { type: 'drop', ids: [] });
        if (typeof absent !== 'undefined') absent.use();
    ",
    );
    assert!(report.sites.safe + 3 >= report.sites.total, "{:?}", report.sites);
}

#[test]
fn what_a_test_showed_ends_with_a_write() {
    check(
        "",
        r"
        const rows = JSON.parse(name).map(() => ({ cell: Math.random() < 0.5 ? { n: 1 } : null }));
        const clear = (row) => { row.cell = null; };
        for (const row of rows) {
            if (!row.cell) continue;
            row.cell.n;
            clear(row);
            row.cell.n; //! possible `row.cell` may be null
        }
    ",
    );
}

#[test]
fn the_latest_object_of_a_site_takes_strong_updates() {
    infer(
        "",
        r#"
        const all = [];
        while (Math.random() < 0.5) {
            const box = { value: null };
            if (Math.random() < 0.5) box.other = 1;
            box.value = 'set';
            const fresh = box.value; //: fresh: "set"
            all.push(box);
        }
        function make(value) { return { value }; }
        const [one, two] = [make(1), make('two')];
        const first = one.value; //: first: 1
        let last = null, before = null;
        for (let i = 0; i < 3; i++) { before = last; last = { round: 'new' }; if (before) before.round = 'old'; }
        const older = before?.round; //: older: "new" | "old" | undefined
    "#,
    );
}

#[test]
fn classes_closures_and_this() {
    infer(
        "",
        r#"
        class Shape {
            static count = 0;
            #name;
            sides = 0;
            constructor(name) { this.#name = name; Shape.count++; }
            get name() { return this.#name; }
            describe() { return [this.name]; }
        }
        class Square extends Shape {
            sides = 4;
            constructor() { super('square'); }
            describe() { return super.describe()[0]; }
        }
        class Plain extends Shape {}
        const square = new Square(); //: square: Square
        const text = square.describe(); //: text: "square"
        const sides = square.sides; //: sides: 4
        const plain = new Plain('plain').name; //: plain: "plain"
        function Old(n) { this.n = n; }
        Old.prototype.get = function () { return (() => this.n)(); };
        const old = new Old(7).get(); //: old: 7
        const bound = Old.prototype.get.bind({ n: true })(); //: bound: true
        const applied = Old.prototype.get.apply({ n: null }, []); //: applied: null
        const counter = (start) => () => start;
        const counted = counter('a')(); //: counted: "a"
        square.descirbe(); //! definite Did you mean `describe`?
    "#,
    );
}

#[test]
fn destructuring_collections_and_iteration() {
    infer(
        "",
        r#"
        const { a, b: [c, d = 'default'], ...rest } = { a: 1, b: [true], e: 'e' }; //: a: 1 //: c: true //: d: "default"
        const kept = rest.e; //: kept: "e"
        const byName = new Map([['one', { n: 1 }]]);
        for (const [name, { n }] of byName) { const pair = name; const value = n; } //: pair: "one" //: value: 1
        const got = byName.get('two'); //: got: object | undefined
        const lengths = [...new Set(['x'])].map((it) => it.length).filter(Boolean)[0]; //: lengths: number | undefined
        for (const key in { only: 1 }) { const seen = key; } //: seen: "only"
        function* numbers() { yield 1; }
        for (const number of numbers()) { const yielded = number; } //: yielded: 1
        const sum = (...all) => all.reduce((total, it) => total + it, 0);
        const total = sum(1, 2); //: total: number
        const id = `card-${Math.random()}`; //: id: "card-…"
    "#,
    );
}

#[test]
fn recursion_and_exceptions_come_to_a_fixpoint() {
    infer(
        "",
        r#"
        const build = (depth) => (depth > 0 ? { next: build(depth - 1) } : null);
        const last = (list) => (list.next ? last(list.next) : 'end');
        const end = last({ next: build(Math.random()) }); //: end: "end"
        const isEven = (n) => (n === 0 ? true : isOdd(n - 1)), isOdd = (n) => (n === 0 ? false : isEven(n - 1));
        const even = isEven(Math.random()); //: even: boolean
        function risky() { if (Math.random() < 0.5) throw 'thrown'; return 1; }
        function guarded() {
            let result;
            try { result = risky(); } catch (error) { result = 2; } finally { const always = true; } //: always: true
            return result;
        }
        const outcome = guarded(); //: outcome: number
        outer: for (;;) { for (;;) { try { break outer; } finally { var left = 'left'; } } }
        const after = left; //: after: "left"
    "#,
    );
}

#[test]
fn promises_carry_values_and_what_was_set_before_them() {
    infer(
        "",
        r#"
        let config = null;
        const wait = () => new Promise((done) => setTimeout(() => done('late'), 9));
        async function load() { await wait(); config = { theme: 'dark' }; }
        async function start() {
            await load();
            const theme = config.theme; //: theme: "dark"
            const [late, one] = await Promise.all([wait(), 1]); //: late: "late" //: one: 1
            try { await Promise.reject(7); } catch (error) { const caught = true; } //: caught: true
        }
        start();
        wait().then((it) => [it]).then(([chained]) => chained.trimm()); //! definite Did you mean `trim`?
        setTimeout(() => config.theme); //! possible `config` may be null
    "#,
    );
}

#[test]
fn plain_data_has_any_property_and_only_the_methods_of_data() {
    check(
        "",
        r"
        fetch('/list').then((response) => response.json()).then((list) => {
            list.items.map((item) => item.name.slice(1).toUpperCase());
            list.items.mapp((item) => item); //! definite Did you mean `map`?
        });
    ",
    );
}

#[test]
fn modules_are_linked() {
    Folder::of(&[
        ("index.html", r#"<script type=importmap>{"imports": {"shapes": "./lib/all.js"}}</script><script type=module src=app.js></script>"#),
        ("lib/all.js", "export * from './square.js'; export { default as circle } from './circle.js';"),
        ("lib/square.js", "export const square = { sides: 4 }; export function area() { return 1; }"),
        ("lib/circle.js", "export default { radius: 1 };"),
        ("late.js", "export const late = 1;"),
        ("app.js", r"
            import { square, circle, cube } from 'shapes';
            import * as all from 'shapes';
            square.sides.toFixed(circle.radius + all.area());
            import('./late.js').then(({ late }) => late()); //! definite is a number
            circle.sides.toFixed(); //! definite no property `sides`
            cube; //! definite does not export `cube`
        "),
    ])
    .check();
}

#[test]
fn constant_code_is_followed_and_other_code_is_counted() {
    let report = check(
        "",
        r"
        var made = eval('({ n: 1 })');
        made.n(); //! definite is a number
        eval('(' + location.hash + ')').anything.goes;
        var target = null;
        eval(location.hash);
        target.anything;
        function set() { target = {}; }
    ",
    );
    assert_eq!(
        Vec::from_iter(report.unmodelled.iter().map(|it| (it.what, it.first.line))),
        [("`eval` of text that is not known", 6)]
    );
}

#[test]
fn dead_code_is_listed_checked_and_never_safe() {
    let report = check(
        "",
        r"
        function used() { return helper(); }
        function helper() {}
        function unused(list) { const inner = () => 1; document.titel.trim(); } //! possible Did you mean `title`?
        used();
    ",
    );
    assert_eq!(Vec::from_iter(report.dead_code.iter().map(|it| it.name.as_str())), ["unused"]);
    let edges = report.calls.iter().filter_map(|it| Some((it.caller.as_ref()?.name.as_str(), it.callee.name.as_str())));
    assert_eq!(Vec::from_iter(edges), [("(top level)", "used"), ("used", "helper")]);
    assert_eq!((report.sites.safe, report.sites.total), (4, 8));
}

#[test]
fn a_small_library_is_followed_and_its_warnings_go_to_the_call() {
    Folder::of(&[
        ("index.html", "<script src=vendor/tiny.js></script><script src=app.js></script>"),
        ("vendor/tiny.js", "function titleOf(page) { return page.title; }"),
        ("app.js", "titleOf({ title: 1 });\ntitleOf(null); //! possible In the library, `page`"),
    ])
    .check();
}

#[test]
fn a_large_library_gives_unknown_values_and_calls_what_it_is_given() {
    let library = format!("/*! big */ window.big = {{ whenReady() {{}} }}; /* {} */", "x ".repeat(20_000));
    let report = Folder::of(&[
        ("index.html", "<script src=big.js></script><script src=app.js></script>"),
        ("big.js", &library),
        (
            "app.js",
            r"
            let found = null;
            big.whenReady((it) => { found = it; [].pussh(1); }); //! definite Did you mean `push`?
            found.anything;
            big.whenRaedy(); //! definite Did you mean `whenReady`?
        ",
        ),
    ])
    .check();
    assert_eq!(report.unmodelled[0].count, 3);
}

#[test]
fn an_instance_whose_constructor_throws_lacks_nothing() {
    check(
        "",
        r"
        class Task { constructor(raw) { this.due = new Date(raw.due); this.tags = []; } }
        let tasks = [];
        try { tasks = JSON.parse(localStorage.tasks).map((raw) => new Task(raw)); } catch {}
        onclick = () => tasks.forEach((task) => task.tags.length);
    ",
    );
}

#[test]
fn a_filter_or_a_test_for_a_property_tells_objects_apart() {
    infer(
        "",
        r#"
        const shapes = [{ kind: 'ring', radius: 1 }, { kind: 'box', sides: [] }];
        const lines = JSON.parse('[]').map(() => ({ shape: shapes.find((it) => it.kind === location.hash) }));
        const rings = shapes.filter((it) => it.kind === 'ring').map((it) => it.radius.toFixed());
        lines.filter((line) => line.shape).map((line) => line.shape.kind);
        function size(shape) { return 'sides' in shape ? shape.sides.length : shape.radius.toFixed(); }
        function area(shape) { return shape.sides ? shape.sides.length : shape.radius.toFixed(); }
        onclick = () => shapes.map(size).concat(shapes.map(area));
        onkeyup = () => shapes.filter((it) => it.kind).map((it) => it.sides.length); //! possible `it.sides` may be undefined
    "#,
    );
}

#[test]
fn a_short_loop_of_the_load_takes_its_items_one_by_one() {
    infer(
        "<input id=title><progress id=bar></progress>",
        r"
        const [byId, byTag] = [{}, {}];
        for (const id of ['title', 'bar']) byId[id] = document.getElementById(id);
        document.querySelectorAll('[id]').forEach((element) => { byTag[element.id] = element; });
        const [one, other] = [byId.bar, byTag.bar]; //: one: HTMLProgressElement //: other: HTMLProgressElement
        const queue = [1];
        for (const item of queue) { const seen = item; if (item === 1) queue.push(true); } //: seen: 1 | true
    ",
    );
}

#[test]
fn a_name_of_plain_data_that_is_a_letter_off_is_a_slip() {
    check(
        "",
        r"
        const order = JSON.parse(localStorage.order);
        console.log(order.customer.name, order.line.first, order.lines.length, order.state.text, order.stats.count);
        console.log(order.customer.age, order.custmer.mail); //! possible Did you mean `customer`?
    ",
    );
}

#[test]
fn a_large_library_reaches_what_its_callbacks_give_and_the_methods_of_classes() {
    let library = format!("/*! big */ window.big = {{ Base: class {{}}, use() {{}} }}; /* {} */", "x ".repeat(20_000));
    let app = r"
        const views = { first: { setup() {} } };
        big.use(() => views.first);
        customElements.define('tea-pot', class extends big.Base { render() {} });
        big.use(class { mounted() {} });
        class Kept { unused() {} }
    ";
    let page = "<tea-pot></tea-pot><script src=big.js></script><script src=app.js></script>";
    let report = Folder::of(&[("index.html", page), ("big.js", &library), ("app.js", app)]).check();
    assert_eq!(Vec::from_iter(report.dead_code.iter().map(|it| it.name.as_str())), ["unused"]);
}
