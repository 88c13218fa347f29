use super::{Folder, check, infer};

#[test]
fn elements_are_found_by_id_and_selector_with_their_kind() {
    infer(
        "<form id=order><input name=amount class='field wide'><canvas></canvas></form><ul><li data-kind=tea></ul>",
        r#"
        const form = document.getElementById('order'); //: form: HTMLFormElement
        const field = form.querySelector('.field.wide'); //: field: HTMLInputElement
        const named = form.amount; //: named: HTMLInputElement | undefined
        const pen = document.querySelector('#order > canvas').getContext('2d'); //: pen: CanvasRenderingContext2D
        const kind = document.querySelector('ul [data-kind="tea"]').dataset.kind; //: kind: "tea"
        const none = form.querySelector('li'); //: none: null
        const first = document.querySelector('li:first-child'); //: first: HTMLLIElement | null
        const around = field.closest('form'); //: around: HTMLFormElement
        pen.fillRectangle(0, 0, 1, 1); //! definite no property `fillRectangle`
        form.querySelector('canvas').value.trim(); //! definite no property `value`
    "#,
    );
}

#[test]
fn an_id_that_no_element_has_is_reported_where_it_is_written() {
    check(
        "<p id=total></p><div id=list></div>",
        r#"
        const byId = (id) => document.getElementById(id);
        byId('total').textContent = 1;
        byId('totla').textContent = 2; //! definite No element has the id `totla`. Did you mean `total`?
        document.querySelector('#absent'); //! definite No element has the id `absent`
        onclick = () => byId('made').remove() + byId('row-3').remove();
        onkeyup = () => { byId('list').innerHTML = `<b id="made"></b><i id="row-${Math.random()}"></i>`; };
    "#,
    );
}

#[test]
fn a_script_does_not_see_the_elements_after_it() {
    let page = "<script>\ndocument.getElementById('late').remove(); //! definite comes after this script\n\
        onload = () => document.getElementById('late').remove();\n</script><p id=late>";
    Folder::of(&[("index.html", page)]).check();
}

#[test]
fn markup_that_a_script_sets_has_elements() {
    infer(
        "<table><tbody id=rows></table><template id=card><h2></h2></template>",
        r#"
        const rows = document.getElementById('rows');
        let html = '';
        for (const name of JSON.parse('[]')) html += `<tr><td><input value="${name}"></td></tr>`;
        rows.innerHTML = html;
        const maybe = rows.querySelector('input'); //: maybe: HTMLInputElement | null
        const item = document.createElement('li');
        item.innerHTML = `<button class="drop">${location.hash}</button>`;
        const sure = item.querySelector('.drop'); //: sure: HTMLButtonElement
        const title = document.getElementById('card').content.cloneNode(true).querySelector('h2'); //: title: HTMLHeadingElement
    "#,
    );
}

#[test]
fn handlers_of_the_load_come_first_and_the_others_in_any_order() {
    check(
        "<button id=open></button><button id=use></button>",
        r"
        let ready = null, chosen = null, started = null;
        addEventListener('load', () => { ready = { name: '' }; });
        document.getElementById('open').onclick = () => {
            chosen = { name: ready.name };
            started = { at: 1 };
            setTimeout(() => started.at);
        };
        document.getElementById('use').addEventListener('click', () => chosen.name); //! possible `chosen` may be null
    ",
    );
}

#[test]
fn a_handler_gets_its_event_and_its_element() {
    infer(
        "<input id=name onkeyup='typed(this, event)'>",
        r#"
        function typed(field) {} //: field: HTMLInputElement
        document.getElementById('name').addEventListener('keydown', function (event) { //: event: KeyboardEvent
            const [own, target] = [this, event.target]; //: own: HTMLInputElement //: target: HTMLInputElement
            event.preventDefualt(); //! definite Did you mean `preventDefault`?
        });
        const request = new XMLHttpRequest();
        request.onload = () => { const body = request.responseText; }; //: body: string
        addEventListener('picked', ({ detail }) => { const picked = detail.id; }); //: picked: 7
        onclick = () => document.body.dispatchEvent(new CustomEvent('picked', { detail: { id: 7 }, bubbles: true }));
    "#,
    );
}

#[test]
fn wrong_arguments_to_the_browser_are_found() {
    check(
        "",
        r"
        function greet() {}
        document.body.addEventListener('click', greet()); //! definite needs a function as argument 2, and gets undefined
        setTimeout(greet(), 10); //! definite needs a function as argument 1
        document.body.appendChild('<p>'); //! definite needs a node as argument 1
        document.body.setAttribute('hidden'); //! definite needs 2 arguments, and gets 1
        document.body.append('text'); setTimeout('greet()'); 'a'.replace('a', 1); parseInt(); addEventListener('x', { handleEvent() {} });
    ",
    );
}

#[test]
fn a_test_for_a_feature_guards_its_use() {
    check(
        "",
        r"
        if (window.ActiveXObject) new ActiveXObject('x');
        if (document.attachEvent) document.attachEvent('onclick', () => {});
        window.App = window.App || { n: 1 };
        App.n.toFixd(); //! definite Did you mean `toFixed`?
    ",
    );
}

#[test]
fn custom_elements_frames_and_workers_are_followed() {
    Folder::of(&[
        ("index.html", "<tea-pot></tea-pot><iframe src=frame.html></iframe><script src=app.js></script>"),
        ("frame.html", "<script>\nwindow.parent.anything.goes(); document.bdy.remove(); //! definite Did you mean `body`?\n</script>"),
        ("worker.js", "onmessage = ({ data }) => postMessage(data.n);\ndocument.title; //! definite `document` is not defined"),
        ("app.js", r"
            customElements.define('tea-pot', class extends HTMLElement {
                connectedCallback() { this.attachShadow({ mode: 'open' }).innerHTML = '<b></b>'; }
                pour() { this.shadowRoot.querySelector('b').remov(); } //! definite Did you mean `remove`?
            });
            document.querySelector('tea-pot').pour();
            new Worker('worker.js');
        "),
    ])
    .check();
}

#[test]
fn a_flag_or_a_hidden_button_guards_what_is_set_with_it() {
    check(
        "<button id=start></button><button id=drop></button><dialog id=editor><button id=save></button></dialog>",
        r"
        let running = false, snake, food, edited = null, paused = false;
        start.onclick = () => { snake = {}; food = {}; edited = {}; running = true; editor.showModal(); };
        drop.onclick = () => { food = null; paused = !paused; };
        save.onclick = () => edited.title;
        onkeydown = () => { if (running) snake.head; };
        let dragged = null, undo = null, canUndo = false;
        ondragstart = () => { dragged = {}; undo = () => {}; canUndo = true; };
        ondragend = () => { dragged.place; dragged = null; };
        oncopy = () => canUndo && undo();
        onwheel = () => { if (running) snake.tial.length; }; //! possible no property `tial`
        onkeyup = () => { if (running) food.place; }; //! possible `food` may be null
        onkeypress = () => { if (paused) snake.head; }; //! possible `snake` may be undefined
    ",
    );
}

#[test]
fn linked_pages_that_share_a_script_are_checked_too() {
    let report = Folder::of(&[
        ("index.html", "<form action='next.html?a'></form><a href=other.html></a><a href=gone.html></a><script src=app.js></script>"),
        ("next.html", "<a href=last.html></a><script src=app.js></script>"),
        ("last.html", "<script src=app.js></script><script>finish();</script>"),
        ("other.html", "<script>null.thing;</script>"),
        ("app.js", "function finish() {}"),
    ])
    .check();
    assert_eq!(report.dead_code, []);
}
