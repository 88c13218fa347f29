//! Each test lists all the dependences of its page, as `EVENT < OTHER KIND`.

use std::collections::BTreeSet;

use super::{Folder, PATIENCE};
use crate::{Dependences, Event, find_dependences};

const BUTTONS: &str = "<button id=a></button><button id=b></button><button id=c></button><button id=d></button>";

fn analyse(folder: &Folder) -> Dependences {
    find_dependences(folder, &[Folder::start()], &|_| Ok(Vec::new()), PATIENCE).unwrap()
}

/// A click on an element with an id goes by that id alone.
fn name(Event { selector, r#type, .. }: &Event) -> String {
    format!("{selector} {type}").trim_start_matches('#').trim_end_matches(" click").into()
}

/// The page has the buttons `a` to `d` besides its markup.
#[track_caller]
fn depends(markup: &str, script: &str, expected: &str) -> Dependences {
    let found = analyse(&Folder::with_script(&format!("{BUTTONS}{markup}"), script));
    let line = |it: &crate::Dependence| {
        format!("{} < {} {}", name(&found.events[it.event]), name(&found.events[it.on]), it.kind)
    };
    let expected = expected.split(';').map(|it| it.trim().to_string()).filter(|it| !it.is_empty());
    assert_eq!(BTreeSet::from_iter(found.direct.iter().map(line)), expected.collect(), "{:#?}", found.direct);
    found
}

/// Those between different events.
fn conflicts(found: &Dependences) -> Vec<String> {
    let pairs = found.conflicts.iter().filter(|(one, other)| one != other);
    pairs.map(|(one, other)| format!("{}, {}", name(&found.events[*one]), name(&found.events[*other]))).collect()
}

/// The program is that of Figure 2 in Sung et al., "Static DOM Event Dependency Analysis", and the result Figure 3.
#[test]
fn a_handler_that_another_installs_tests_a_counter() {
    let found = depends(
        "",
        "var x = 0, third = document.getElementById('c');
        function report() {
            if (x < 2) console.log('below 2'); else if (x < 4) console.log('below 4'); else console.log('more');
        }
        a.addEventListener('click', function () { third.onclick = report; });
        b.addEventListener('click', function () { x = x + 1; });
        d.addEventListener('click', function () { console.log('clicked'); });",
        "b < b data; c < a registration; c < b control",
    );
    assert_eq!(found.direct[2].reason, "It tests `x` (app.js:3:17), which the other changes (app.js:6:51)");
    assert_eq!((conflicts(&found).len(), found.is_everything, found.events.len()), (0, false, 4));
}

#[test]
fn objects_closures_and_properties_are_told_apart() {
    depends(
        "",
        "const counter = () => { let n = 0; return { up() { n++; }, get: () => n }; };
        const [one, two, state] = [counter(), counter(), { left: 0, right: 0 }], alias = state;
        a.onclick = () => { one.up(); alias.left = 1; };
        b.onclick = () => console.log(two.get(), state.right);
        c.onclick = () => console.log(one.get());
        d.onclick = () => console.log(state.left);",
        "a < a data; c < a data; d < a data",
    );
}

#[test]
fn what_a_handler_makes_or_overwrites_is_its_own() {
    let found = depends(
        "<p id=out></p>",
        "var i, last;
        const rows = () => { const all = []; for (i = 0; i < 3; i++) all.push({ i }); return all; };
        const total = () => rows().reduce((sum, row) => sum + row.i, 0);
        const draw = () => { out.innerHTML = ''; out.append(document.createElement('b')); return total(); };
        a.onclick = b.onclick = draw;
        c.onclick = async () => { const box = { n: 1 }; await 0; box.n++; await 0; last = box.n; };
        d.onclick = () => { if (Math.random() < 0.5) last = 0; console.log(last); };",
        "d < c data; d < d data",
    );
    assert_eq!(conflicts(&found), ["a, b", "c, d"]);
}

#[test]
fn handlers_are_removed_and_triggered() {
    depends(
        "<p id=bus></p>",
        "let n = 0;
        const hello = () => {};
        b.addEventListener('click', hello);
        a.onclick = () => { b.removeEventListener('click', hello); n = 1; };
        bus.addEventListener('ping', () => console.log(n));
        c.onclick = () => bus.dispatchEvent(new Event('ping'));
        d.addEventListener('click', () => {}, { once: true });",
        "b < a removal; bus ping < c trigger; bus ping < a data; c < a data; d < d removal",
    );
}

#[test]
fn timers_and_requests_count_towards_the_event_that_started_them() {
    depends(
        "",
        "let late, loaded, seed, grown;
        a.onclick = () => setTimeout(() => { late = 1; seed = 1; }, 9);
        b.onclick = () => { const request = new XMLHttpRequest(); request.open('GET', '/'); request.onload = () => { loaded = late; }; request.send(); };
        c.onclick = () => fetch('/').then(() => console.log(loaded));
        setInterval(() => { grown = seed; }, 9);
        d.onclick = () => console.log(grown);",
        "b < a data; c < b data; d < a data",
    );
}

#[test]
fn what_an_event_wakes_counts_towards_it() {
    depends(
        "",
        "let done, answer, route, release;
        const reader = new FileReader(), gate = new Promise((resolve) => { release = resolve; });
        reader.onload = () => { answer = 1; };
        gate.then(() => { done = 1; });
        onhashchange = () => { route = 1; };
        a.onclick = () => reader.readAsText(new Blob([]));
        b.onclick = () => release();
        c.onclick = () => { location.hash = 'next'; };
        d.onclick = () => console.log(answer, done, route);",
        "d < a data; d < b data; d < c data; d < html hashchange data",
    );
}

#[test]
fn the_page_carries_state_by_element_and_attribute() {
    let found = depends(
        "<div id=box><p id=one></p></div><p id=two></p>",
        "a.onclick = () => { one.textContent = 'x'; two.classList.add('on'); two.style.width = '1px'; };
        b.onclick = () => console.log(two.textContent, two.classList.contains('off'), two.style.color, one.title);
        c.onclick = () => console.log(box.textContent);
        d.onclick = () => { two.classList.add('other'); if (document.querySelector('.on')) console.log('on'); };",
        "c < a data; d < a control",
    );
    assert_eq!(conflicts(&found), ["a, d"]);
}

#[test]
fn typing_changes_a_field_that_has_no_handler() {
    let found = depends(
        "<form id=order><input id=title><input type=radio name=size id=s><input type=radio name=size id=m></form>",
        "a.onclick = () => console.log(title.value);
        b.onclick = () => { title.value = ''; };
        c.onclick = () => console.log(s.checked);
        d.onclick = () => new FormData(order);",
        "a < title input data; a < b data; title input < b data; c < s input data; c < m input data; s input < m input data;
        m input < s input data; d < title input data; d < b data; d < s input data; d < m input data",
    );
    assert_eq!(conflicts(&found), ["b, title input", "s input, m input"]);
}

#[test]
fn an_element_must_be_within_reach_and_its_event_bubbles() {
    depends(
        "<style>.shut { display: none }</style><div id=panel><button id=inner></button></div>",
        "let n = 0;
        a.onclick = () => panel.classList.remove('shut');
        b.onclick = () => { panel.classList.add('unstyled'); panel.style.color = 'red'; };
        c.onclick = () => console.log(n);
        panel.onclick = () => { n = 1; };
        inner.onclick = () => {};",
        "c < panel data; c < inner data; inner < a target; panel < a target",
    );
}

#[test]
fn storage_goes_by_key_and_the_server_is_assumed() {
    depends(
        "",
        "a.onclick = () => localStorage.setItem('one', 1);
        b.onclick = () => console.log(localStorage.getItem('two'), fetch('/list'));
        c.onclick = () => console.log(localStorage.one);
        d.onclick = () => fetch('/list', { method: 'POST' });",
        "c < a data; b < d assumed; d < d assumed",
    );
}

#[test]
fn unknown_code_is_assumed_to_touch_everything() {
    let found = depends("", "a.onclick = () => eval(location.hash); b.onclick = () => {};", {
        "a < a assumed; a < b assumed; b < a assumed; a < * * assumed; b < * * assumed; * * < a assumed;
        * * < b assumed; * * < * * assumed"
    });
    assert!(found.is_everything);
    assert_eq!(found.direct[0].reason, "It runs code that is not followed (app.js:1:19), so this is assumed");
}

#[test]
fn a_function_that_is_made_of_text_is_followed_or_assumed() {
    let script = "var n = 0; a.onclick = new Function('event', 'n += 1'); b.onclick = Function('console.log(n)');";
    assert!(!depends("", script, "a < a data; b < a data").is_everything);
    for script in ["new Function(location.hash)()", "setTimeout('start(' + location.hash + ')')"] {
        assert!(depends("", script, "* * < * * assumed").is_everything);
    }
}

#[test]
fn elements_get_selectors_that_find_them() {
    let found = analyse(&Folder::with_script(
        "<nav id=menu><button></button><button></button></nav><b class=only></b><i id='1:x'></i><ul id=list></ul><ol></ol>",
        "for (const it of document.querySelectorAll('nav button, b, i')) it.onclick = () => {};
        for (const name of ['tea', 'cake']) {
            const row = Object.assign(document.createElement('li'), { id: name, onclick() {} });
            const note = Object.assign(document.createElement('li'), { className: 'note', onclick() {} });
            if (Math.random() < 0.5) note.className = 'note late';
            document.querySelector('ol').append(row);
            list.append(note);
        }",
    ));
    let selectors = Vec::from_iter(found.events.iter().map(|it| it.selector.as_str()));
    let (first, second) = ("#menu > button:nth-of-type(1)", "#menu > button:nth-of-type(2)");
    assert_eq!(selectors, [first, second, "b.only", r"#\31 \:x", "#tea", "#list > li.note", "#cake"]);
}

#[test]
fn constants_that_are_compared_come_first() {
    let script = "const WORD = 'sesame'; console.log('hello', 7);
        field.oninput = () => { if (field.value === WORD || field.value.length > 12) field.value.startsWith('x'); };";
    let found = analyse(&Folder::with_script("<input id=field>", script));
    assert_eq!((found.strings, found.numbers), (vec!["sesame".into(), "x".into(), "hello".into()], vec![12.0, 7.0]));
}

#[test]
fn handlers_that_one_loop_makes_have_their_own_variables() {
    depends(
        "",
        "const counts = { a: 0, b: 0 };
        for (const id of ['a', 'b']) document.getElementById(id).onclick = () => counts[id]++;
        document.querySelectorAll('#c, #d').forEach((button) => { let n = 0; button.onclick = () => n++; });",
        "a < a data; b < b data; c < c data; d < d data",
    );
}

#[test]
fn a_start_that_waits_for_data_is_part_of_the_load_and_a_loop_is_not() {
    depends(
        "",
        "let n = 0, seed, grown;
        fetch('/').then(() => { console.log(n); a.onclick = () => { n = 1; }; b.onclick = () => {}; });
        (async () => { for (;;) { await fetch('/'); grown = seed; } })();
        c.onclick = () => { seed = 1; };
        d.onclick = () => console.log(grown);",
        "d < c data",
    );
}

#[test]
fn a_handler_that_fails_depends_on_no_more_and_leaves_its_work_half_done() {
    depends(
        "",
        "let n = 0, isBusy = false, item = null, late;
        a.onclick = () => { if (n > 3) missing(); else if (n > 2) null.thing(); else if (n > 1) ({}).absent(1).more(); };
        b.onclick = () => { n = Math.random(); item = {}; late = 1; };
        c.onclick = () => { isBusy = true; item.name; isBusy = false; };
        d.onclick = () => isBusy && console.log(late);",
        "a < b control; c < b data; d < c control; d < b data",
    );
}
