use crate::rewrite::{Goal, Rewritten, rewrite_calls};

/// The result must be a script again.
fn rewritten(source: &str) -> Rewritten {
    let rewritten = rewrite_calls(source, Goal::Script, 0).unwrap();
    assert_eq!(rewrite_calls(&rewritten.text, Goal::Script, 0).err(), None, "{}", rewritten.text);
    rewritten
}

#[test]
fn hooks_for_calls() {
    let examples = [
        "function f(a) { 'use strict'\n g(a) // last\n}",
        "f = () => ({ a })",
        "f = () => { 'use strict' }",
        "f = async ({ a }, ...b) => { for await (c of a) await b }",
        "function f(e) { table[e.key]?.(e); const g = table.get(e); g() }",
        "once = (g) => function (...a) { g(...a) }",
        "on('click', (e) => { e.stop(); e.key && remove(id) })",
        "f = (value) => (a.p = value)",
        "class A { constructor() {} get p() {} *g() {} }",
        "function f() { var g; function g() {} }",
    ];
    let shown = examples.map(|source| format!("{source}\n{}", rewritten(source).text));
    insta::assert_snapshot!("calls", shown.join("\n\n"), "calls");
}

#[test]
fn a_function_has_the_name_of_what_holds_it() {
    let source = "a = function b() {}; let c = memoise(() => 1), x = on(1, () => 1); A.prototype.d = function () {};
        ({ e() {}, f: () => 1 }); class B { #g = () => 1 }";
    let functions = rewritten(source).survey.functions;
    let names: Vec<_> = functions.values().map(|name| name.as_ref().map_or("", |name| &name.text)).collect();
    assert_eq!(names, ["b", "c", "", "d", "e", "f", "#g"]);
}

#[test]
fn a_bundle_falls_into_parts_that_use_each_other() {
    let source = format!(
        "/*! MIT */ (() => {{ var on = (e, type, f) => e.addEventListener(type, f), gap = '{}';
            ['cut', 'copy'].forEach((type) => a.addEventListener(type, b)), on(a, `<b id=\"save\">Keep</b>`) }})()",
        " ".repeat(4000)
    );
    let outline = serde_json::json!(rewritten(&source).survey.outline);
    let column =
        |field: &str| Vec::from_iter(outline["parts"].as_array().unwrap().iter().map(|it| it[field].to_string()));
    assert_eq!(outline["hasBanner"], true);
    assert_eq!(column("isGeneric"), ["true", "false", "false", "false"]);
    assert_eq!(column("uses"), ["[]", "[]", "[]", "[0]"]);
    assert_eq!(column("words")[3], r#"["Keep","b id=","save"]"#);
}
