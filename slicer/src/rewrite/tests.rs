use super::{Goal, LONGEST_SCRIPT, rewrite};

const BASE: u32 = 1;

fn rewritten(source: &str, goal: Goal, watched: Option<u32>) -> String {
    rewrite(source, goal, BASE, watched.map(|line| crate::Watched { line, from: 0, to: None })).unwrap().text
}

fn refusal(source: &str, goal: Goal) -> String {
    rewrite(source, goal, BASE, None).err().unwrap()
}

/// Each example is the body of a function, whose parameters have labels.
fn check(rule: &str, examples: &[&str]) {
    let shown = examples.iter().map(|example| {
        let source = format!("async function* f(a, b) {{ {example} }}");
        format!("{source}\n{}", rewritten(&source, Goal::Script, None))
    });
    insta::assert_snapshot!(rule, Vec::from_iter(shown).join("\n\n"), rule);
}

#[test]
fn rules_for_expressions() {
    check("assignment", &["a.p = b", "a[b] += 1", "a.p++", "a.p ||= b", "a = b", "g = function () {}"]);
    check("call", &["a(b)", "a.m(b)", "a(...b)", "new a(...b)", "a`${b}`", "eval(a)"]);
    check("chain", &["a?.p.q", "a.m?.(b)", "(a?.m)()"]);
    check("literal", &["return { p: a, [b]: 1, ...b }", "return [a, , ...b]", "return { p: a.p }"]);
    check("member", &["a.p", "a.p[b]"]);
    check("operator", &["return a + b.p * b.q", "return a in b", "delete a.p", "return a, b"]);
    check("suspension", &["await a", "yield a"]);
}

#[test]
fn rules_for_statements() {
    check("branch", &["if (a) return", "if (a) b()", "if (a) console.log(1)", "return a ? 1 : b", "switch (a) {}"]);
    check("exception", &["throw a", "try { a() } catch (e) { b(e) } finally { b() }"]);
    check("loops", &["while (a);", "for (const x of a) b(x)", "for (b in a);"]);
    check("shortcut", &["if (a && !b.p) return", "a && b()", "a ? b() : a.p++", "a || b.p"]);
    check("statement", &["{ let x = a; b(() => x) }", "a\n++b.p"]);
    check("with", &["with (a) m(b)"]);
}

#[test]
fn rules_for_declarations() {
    check("class", &["class C { p = a; static { this.q = b } static m() {} }"]);
    check("destructuring", &["let { p, q: [r] } = a; b(p, r)", "[a, b.p] = b"]);
    check("function", &["return (x, ...y) => x", "'use strict'; return this.p + arguments[0]"]);
    check("variable", &["let x = a; return x", "let x = a; return () => x++", "g = a"]);
    let module = "import { count as n } from 'm'; export let sum = n; sum++";
    insta::assert_snapshot!("module", rewritten(module, Goal::Module, None), module);
}

#[test]
fn the_places_of_errors_map_back() {
    let source = "function f(cart) {\n  const é = cart.items[0]\n    .price;\n  return missing(é);\n}";
    let result = rewrite(source, Goal::Script, BASE, None).unwrap();
    for (generated, original) in [(".items", ".items"), (".price", ".price"), ("_jt$invoke(", "missing(")] {
        let offset = result.map.original_of(result.text.find(generated).unwrap());
        assert_eq!(offset, source.find(original).unwrap(), "{generated} in {}", result.text);
    }
}

#[test]
fn statements_arguments_and_members_keep_their_lines() {
    let source = "first(\n  'argument',\n  /* a\n comment */\n)\n  .member\n  .call(\n);\nlast;\nnew A(\n)";
    let text = rewritten(source, Goal::Module, None);
    let line_of = |text: &str, word| text.lines().position(|line| line.contains(word));
    for word in ["'argument'", ".member", "last"] {
        assert_eq!(line_of(&text, word), line_of(source, word), "{word} in {text}");
    }
    assert_eq!(text.matches('\n').count(), source.matches('\n').count());
}

#[test]
fn only_the_watched_line_reports_that_it_is_reached() {
    let text = rewritten("one();\nif (a)\n  two();\nthree();", Goal::Script, Some(2));
    assert_eq!(Vec::from_iter(text.lines().map(|line| line.contains("_jt.reached()"))), [false, false, true, false]);
}

#[test]
fn what_only_a_module_can_be_is_rewritten_as_one() {
    for source in ["import a from 'a'; let b = a.p", "let a = await (b)", "let a = import.meta.url; a.p"] {
        assert_eq!(rewritten(source, Goal::Unknown, None), rewritten(source, Goal::Module, None));
    }
    let classic = "var await = f(); with (await) g()";
    assert_eq!(rewritten(classic, Goal::Unknown, None), rewritten(classic, Goal::Script, None));
}

#[test]
fn early_errors_are_left_for_the_engine() {
    assert!(refusal("let a; let a;", Goal::Unknown).contains("already been declared"));
    assert!(refusal("a +", Goal::Unknown).contains("Unexpected token"));
    assert!(refusal("this.#p", Goal::Script).contains("#p"));
    assert!(rewritten("this.#p", Goal::Eval, None).contains("_jt$get("));
}

#[test]
fn scripts_past_a_limit_are_refused() {
    assert_eq!(refusal(&" ".repeat(LONGEST_SCRIPT + 1), Goal::Script), "it is larger than 32 MB");
    assert_eq!(refusal(&"[".repeat(100_000), Goal::Script), "it nests deeper than 4000 brackets");
}

#[test]
fn deep_and_long_expressions_grow_in_proportion() {
    let nested = format!("{}{}", "f(".repeat(3000), ")".repeat(3000));
    for source in [nested, "a.p + ".repeat(20_000) + "1", "a".to_string() + &".m()".repeat(5000)] {
        assert!(rewritten(&source, Goal::Script, None).len() < 50 * source.len());
    }
}
