use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use encoding_rs::{SHIFT_JIS, WINDOWS_1251};
use serde_json::{Value, json};
use sha2::{Digest, Sha256, Sha384};

use super::Instrumenter;
use crate::places::Place;

const SCRIPT: &str = "https://shop.test/app.js";
const PAGE: &str = "https://shop.test/";
const CODE: &str = "cart.add(item);";

fn fresh() -> Instrumenter {
    Instrumenter::new(vec![(SCRIPT.into(), CODE.into())])
}

fn typed(content_type: &str) -> Vec<(String, String)> {
    vec![("content-type".into(), content_type.into())]
}

fn script(instrumenter: &mut Instrumenter, url: &str, source: &str) -> String {
    String::from_utf8(instrumenter.serve_script(url, &mut typed("text/javascript"), source.into())).unwrap()
}

fn page(instrumenter: &mut Instrumenter, html: &str) -> String {
    String::from_utf8(instrumenter.serve_page(PAGE, &mut typed("text/html"), html.into())).unwrap()
}

fn ask(instrumenter: &mut Instrumenter, question: Value) -> Value {
    instrumenter.answer(serde_json::from_value(question).unwrap())
}

fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

fn site_of_first_call(served: &str) -> u32 {
    between(served, if served.contains("_jt$call(") { "_jt$call(" } else { "_jt$invoke(" }, ",").parse().unwrap()
}

/// Of the last occurrence.
fn place_in(url: &str, text: &str, word: &str) -> Place {
    let lines = Vec::from_iter(text[..text.rfind(word).unwrap()].split('\n'));
    Place {
        url: url.into(),
        line: lines.len() as u32,
        column: lines[lines.len() - 1].encode_utf16().count() as u32 + 1,
    }
}

fn sha256(text: &str) -> String {
    format!("sha256-{}", STANDARD.encode(Sha256::digest(text)))
}

fn sha384(text: &str) -> String {
    format!("sha384-{}", STANDARD.encode(Sha384::digest(text)))
}

fn made(instrumenter: &mut Instrumenter, form: &str, source: &str, checks: &[String]) -> Value {
    ask(instrumenter, json!({ "kind": "made", "form": form, "source": source, "page": PAGE, "checks": checks }))
}

#[test]
fn a_made_script_stays_and_is_named_where_its_digest_is_checked() {
    let mut instrumenter = fresh();
    assert!(made(&mut instrumenter, "script", CODE, &[sha256("other")]).as_str().unwrap().contains("_jt$call("));
    assert_eq!(instrumenter.uninstrumented(), []);
    assert_eq!(made(&mut instrumenter, "script", CODE, &[sha384(CODE)]), Value::Null);
    assert_eq!(instrumenter.uninstrumented()[0].url, PAGE);
}

#[test]
fn a_script_that_is_written_in_pieces_stays_and_is_named() {
    let mut instrumenter = fresh();
    let piece = format!("<script>{CODE}");
    assert_eq!(made(&mut instrumenter, "markup", &piece, &[]), piece);
    assert!(instrumenter.uninstrumented()[0].cause.contains("in pieces"));
}

#[test]
fn a_served_text_is_not_rewritten_again() {
    let mut instrumenter = fresh();
    let served = script(&mut instrumenter, SCRIPT, CODE);
    assert_eq!(made(&mut instrumenter, "script", &served, &[]), served);
}

#[test]
fn a_text_is_rewritten_once_and_keeps_its_sites() {
    let mut instrumenter = fresh();
    let first = script(&mut instrumenter, SCRIPT, CODE);
    let other = script(&mut instrumenter, "https://shop.test/other.js", "\n/* 😀 */ pay();");
    assert_eq!(script(&mut instrumenter, "https://shop.test/copy.js", CODE), first);
    assert_eq!(instrumenter.place_of(site_of_first_call(&first)), Some(place_in(SCRIPT, CODE, "add")));
    let place = Place { url: "https://shop.test/other.js".into(), line: 2, column: 10 };
    assert_eq!(instrumenter.place_of(site_of_first_call(&other)), Some(place));
    assert_eq!((instrumenter.place_of(0), instrumenter.place_of(1000)), (None, None));
}

#[test]
fn a_place_in_a_served_script_maps_back() {
    let mut instrumenter = fresh();
    let source = "f(a);\r\ng('😀', cart.total);";
    let served = script(&mut instrumenter, SCRIPT, source);
    let mapped = instrumenter.original_place(&place_in(SCRIPT, &served, "total"));
    assert_eq!(mapped, Some(place_in(SCRIPT, source, "total")));
    assert_eq!(instrumenter.original_place(&Place { url: SCRIPT.into(), line: 9, column: 1 }), None);
    assert_eq!(instrumenter.original_place(&Place { url: PAGE.into(), line: 1, column: 1 }), None);
}

#[test]
fn places_in_a_page_map_back() {
    let mut instrumenter = fresh();
    let html =
        "<p>é\r\n<script>one(a.first)</script><script>\r\nb.second</script><script>c.third</script><a onclick=fourth>";
    let served = page(&mut instrumenter, html);
    assert_eq!(served.lines().count(), html.lines().count());
    for word in ["first", "second", "third", "fourth"] {
        assert_eq!(instrumenter.original_place(&place_in(PAGE, &served, word)), Some(place_in(PAGE, html, word)));
    }
    assert_eq!(instrumenter.place_of(site_of_first_call(&served)), Some(place_in(PAGE, html, "one")));
}

#[test]
fn only_code_is_rewritten_in_a_page() {
    let code = ["<script>", "<SCRIPT type=''>", "<script type=module>", "<script type=' Text/JavaScript '>"];
    for tag in code {
        let html = format!("{tag}if (a <b) f('<p>')</script>");
        assert!(page(&mut fresh(), &html).contains("_jt$invoke("), "{tag}");
    }
    let data = ["<script type=application/json>", "<script type=text/template>", "<script type=importmap>"];
    for tag in data.into_iter().chain(["<script src=a.js>", "<!-- <script>", "<textarea><script>"]) {
        let html = format!("{tag}f()</script>");
        assert_eq!(page(&mut fresh(), &html), html);
    }
}

#[test]
fn a_long_inline_script_is_rewritten_whole() {
    let served = page(&mut fresh(), &format!("<script>{}</script><p>", "f('é<');".repeat(2000)));
    assert_eq!(served.matches("_jt$invoke(").count(), 2000);
    assert!(served.ends_with(");</script><p>"));
}

#[test]
fn what_is_not_html_or_code_stays_as_it_is() {
    let mut instrumenter = fresh();
    let html = b"<script>f()</script>";
    assert_eq!(instrumenter.serve_page(PAGE, &mut typed("text/plain"), html.into()), html);
    assert_ne!(instrumenter.serve_page(PAGE, &mut Vec::new(), html.into()), html);
    assert_eq!(instrumenter.serve_script(SCRIPT, &mut typed("application/json"), br#"{"a":1}"#.into()), br#"{"a":1}"#);
    assert_ne!(instrumenter.serve_script(SCRIPT, &mut typed("application/json"), b"f({})".into()), b"f({})");
    assert_eq!(instrumenter.uninstrumented(), []);
}

#[test]
fn a_script_that_cannot_be_parsed_is_served_as_it_is_and_named() {
    let mut instrumenter = fresh();
    let html = "\n<script>f(</script>\n<svg><script>a &lt; b</script></svg>";
    for _ in 0..2 {
        assert_eq!(script(&mut instrumenter, SCRIPT, "a +"), "a +");
        assert_eq!(page(&mut instrumenter, html), html);
    }
    let named = instrumenter.uninstrumented();
    assert_eq!(Vec::from_iter(named.iter().map(|script| script.url.as_str())), [SCRIPT, PAGE, PAGE]);
    assert!(named[1].cause.starts_with("the script on line 2: "));
    assert_eq!(named[2].cause, "the script on line 3 is part of an SVG image");
    let place = place_in(SCRIPT, "a +", "+");
    assert_eq!(instrumenter.original_place(&place), Some(place));
}

#[test]
fn a_script_keeps_its_characters() {
    let serve = |content_type, body: Vec<u8>| fresh().serve_script(SCRIPT, &mut typed(content_type), body);
    // The second byte of this character is a backslash.
    let source = "f('表')";
    let expected = script(&mut fresh(), SCRIPT, source);
    let served = serve("text/javascript; charset=\"Shift_JIS\"", SHIFT_JIS.encode(source).0.into());
    assert_eq!(SHIFT_JIS.decode(&served).0, expected);
    let marked = format!("\u{FEFF}{source}");
    for body in [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes()] {
        assert_eq!(serve("text/javascript; charset=koi8-r", body), format!("\u{FEFF}{expected}").as_bytes());
    }
    let undeclared = serve("text/javascript", WINDOWS_1251.encode("f('цена')").0.into());
    assert!(WINDOWS_1251.decode(&undeclared).0.contains(",'цена',0,"));
}

#[test]
fn a_page_keeps_its_encoding_and_lends_it_to_its_scripts() {
    let mut instrumenter = fresh();
    let mut headers = vec![("content-length".into(), "1".into()), ("content-type".into(), "text/html".into())];
    let html = SHIFT_JIS.encode("<script>f('表')</script><meta charset=shift_jis><p>表").0;
    let served = instrumenter.serve_page(PAGE, &mut headers, html.into());
    let text = SHIFT_JIS.decode(&served).0;
    assert!(text.contains(",'表',0,") && text.ends_with("<p>表"), "{text}");
    assert_eq!([&headers[0].1, &headers[1].1], [&served.len().to_string(), "text/html; charset=Shift_JIS"]);
    let served = instrumenter.serve_script(SCRIPT, &mut Vec::new(), SHIFT_JIS.encode("g('表')").0.into());
    assert!(SHIFT_JIS.decode(&served).0.contains(",'表',0,"));
}

#[test]
fn integrity_is_translated_before_the_script_is_served() {
    let original = sha384(CODE);
    let escaped = original.chars().map(|it| format!("&#x{:X};", it as u32)).collect::<String>();
    for tag in [
        format!("<script src=app.js integrity='{original}'></script>"),
        format!("<link rel=modulepreload integrity={original} href=app.js>"),
        format!("<link rel=preload integrity=\"{escaped}\" href=app.js>"),
    ] {
        let mut instrumenter = fresh();
        let html = page(&mut instrumenter, &tag);
        let served = sha384(&script(&mut instrumenter, SCRIPT, CODE));
        assert_eq!(between(&html, "integrity=\"", "\""), format!("{served} {original}"));
        assert_eq!(html.matches(['"', '\'']).count(), 2);
    }
}

#[test]
fn a_digest_that_matched_nothing_stays_as_it_is() {
    let html = format!("<script src=app.js integrity='{} sha256-é md5-x sha'></script>", sha256("other"));
    assert_eq!(page(&mut fresh(), &html), html);
}

#[test]
fn integrity_set_by_script_is_translated_once() {
    let mut instrumenter = fresh();
    let translated = ask(&mut instrumenter, json!({ "kind": "integrity", "digests": sha256(CODE) }));
    assert_eq!(translated, format!("{} {}", sha256(&script(&mut instrumenter, SCRIPT, CODE)), sha256(CODE)));
    assert_eq!(ask(&mut instrumenter, json!({ "kind": "integrity", "digests": translated })), translated);
}

#[test]
fn a_policy_allows_the_rewritten_scripts_that_it_allowed() {
    let mut instrumenter = fresh();
    let map = json!({ "integrity": { "/app.js": sha256(CODE) } }).to_string();
    let policy = format!("script-src '{}' '{}';img-src *", sha256("\nok()"), sha256(&map));
    let html = format!(
        "<meta http-equiv=Content-Security-Policy content=\"{policy}\"><script>\r\nok()</script>\
         <script type=importmap>{map}</script><script id=refused>no()</script>"
    );
    let mut headers = [typed("text/html"), vec![("content-security-policy".into(), policy.clone())]].concat();
    let served = String::from_utf8(instrumenter.serve_page(PAGE, &mut headers, html.into())).unwrap();

    let (code, served_map) = (between(&served, "<script>", "</script>"), between(&served, "importmap>", "</script>"));
    assert!(served_map.contains(&sha256(&script(&mut instrumenter, SCRIPT, CODE))));
    let [a, b, c, d] = [code, "\nok()", served_map, &map].map(sha256);
    let expected = format!("script-src '{a}' '{b}' '{c}' '{d}';img-src *");
    assert_eq!([between(&served, "content=\"", "\""), &headers[1].1], [&expected; 2]);
}

#[test]
fn a_line_is_watched_at_its_address_only() {
    let mut instrumenter = fresh();
    instrumenter.watch(SCRIPT, crate::Watched { line: 0, from: 0, to: None });
    assert!(!script(&mut instrumenter, "https://shop.test/copy.js", CODE).contains("reached"));
    assert!(script(&mut instrumenter, &format!("{SCRIPT}?v=2"), CODE).contains("reached"));
    instrumenter.watch(PAGE, crate::Watched { line: 3, from: 0, to: None });
    let served = page(&mut instrumenter, "<script>a()</script>\n<script>\nb()\nc()\n</script>\n<script>d()</script>");
    assert_eq!(served.lines().position(|line| line.contains("reached")), Some(3));
    assert_eq!(served.matches("reached").count(), 1);
}

#[test]
fn questions_about_code_made_at_run_time_are_answered() {
    let mut instrumenter = fresh();
    let text = ask(&mut instrumenter, json!({ "kind": "eval", "source": "() => { cart.add() }" }));
    let sites =
        Vec::from_iter(between(text.as_str().unwrap(), "/*_jt ", " _jt*/").split(' ').flat_map(str::parse::<u32>));
    let original = |start, end| json!({ "kind": "original", "start": start, "end": end });
    assert_eq!(ask(&mut instrumenter, original(sites[0], sites[1])), "() => { cart.add() }");
    assert_eq!(ask(&mut instrumenter, original(sites[1], sites[0])), Value::Null);
    assert_eq!(instrumenter.place_of(sites[0]), Some(Place { url: String::new(), line: 1, column: 1 }));

    let text = ask(&mut instrumenter, json!({ "kind": "script", "source": CODE }));
    let complaint =
        json!({ "kind": "complaint", "site": site_of_first_call(text.as_str().unwrap()), "misuse": "call" });
    assert_eq!(ask(&mut instrumenter, complaint)["other"], "cart.add is not a function");
    assert_eq!(ask(&mut instrumenter, json!({ "kind": "module", "source": "a +" })), Value::Null);
    assert_eq!(instrumenter.uninstrumented(), []);
}
