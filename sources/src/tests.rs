use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use jstrace_trace::{Answer, Exchange, RequestKind, Response, Stretch};

use super::*;

const SCRIPT: &str = "http://app/dist/main.js";
/// Columns 1 and 11 are lines 1 and 2 of `cart.ts`, where the name is `total`. Column 21 is a library's.
const MAP: &str = r#"{"version":3,"sources":["../src/cart.ts","../lib/dom.js"],"sourcesContent":["one();\ntotal();",null],
    "names":["total"],"ignoreList":[1],"mappings":"AAAA,UACAA,UCDA"}"#;

fn trace_with(comment: &str, map: Option<&[u8]>) -> Trace {
    let mut trace = Trace::default();
    let body = trace.bodies.insert(format!("0123456789abcdefghij0123\nadded();\n{comment}\n").into());
    let response = Response { status: 200, status_text: String::new(), headers: Vec::new(), body, stream: None };
    trace.exchanges.push(Exchange {
        kind: RequestKind::Script,
        url: SCRIPT.into(),
        answer: Answer::Response(response),
        ..Exchange::default()
    });
    if let Some(map) = map {
        trace.add_source_map(SCRIPT.into(), format!("{SCRIPT}.map"), map.into());
    }
    trace
}

fn at(line: u32, column: u32) -> SourcePlace {
    SourcePlace { url: format!("{SCRIPT}?v=2"), line, column }
}

#[test]
fn a_place_is_mapped_by_a_map_in_any_ordinary_form() {
    let inline =
        format!("//# sourceMappingURL=data:application/json;charset=utf-8;base64,{}", BASE64_STANDARD.encode(MAP));
    let sections = format!(r#"{{"version":3,"sections":[{{"offset":{{"line":0,"column":0}},"map":{MAP}}}]}}"#);
    let utf16: Vec<u8> = format!("\u{feff}{MAP}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let kept = [MAP.into(), format!("\u{feff}{MAP}").into(), format!(")]}}'\n{MAP}").into(), sections.into(), utf16];
    for trace in kept.iter().map(|map| trace_with("", Some(map))).chain([trace_with(&inline, None)]) {
        let sources = Sources::of(&trace);
        assert_eq!(
            sources.original(&at(1, 13)),
            SourcePlace { url: "http://app/src/cart.ts".into(), line: 2, column: 1 }
        );
        assert_eq!(sources.name_at(&at(1, 11)).as_deref(), Some("total"));
        assert_eq!(sources.excerpt(&at(1, 13)).unwrap().line(2), Some("total();"));
        assert_eq!(sources.original(&at(2, 1)), at(2, 1));
        assert_eq!([13, 22].map(|column| sources.is_library(&at(1, column))), [false, true]);
        assert_eq!(sources.warnings(), [""; 0]);
    }
}

#[test]
fn a_missing_or_broken_map_gives_a_warning_and_the_generated_place() {
    let cut_off = &MAP.as_bytes()[..60];
    for (map, cause) in [
        (None, "not in the trace"),
        (Some(&b"<html>"[..]), "HTML"),
        (Some(cut_off), "broken"),
        (Some(b"{}"), "nothing"),
    ] {
        let trace = trace_with("//# sourceMappingURL=main.js.map", map);
        let sources = Sources::of(&trace);
        assert_eq!(sources.original(&at(1, 13)), at(1, 13));
        assert!(sources.warnings()[0].contains(cause), "{:?}", sources.warnings());
    }
}

#[test]
fn a_line_of_an_original_file_is_found_in_the_script() {
    let trace = trace_with("", Some(MAP.as_bytes()));
    let resolve = |place| Sources::of(&trace).resolve(Symptom::reaching(place).unwrap());
    let generated = Some(Stretch { script: SCRIPT.into(), line: 1, from: 11, to: Some(21) });
    assert_eq!(resolve("src/cart.ts:2"), Ok(Symptom::Reaches { file: "src/cart.ts".into(), line: 2, generated }));
    assert_eq!(resolve("main.js:2").ok(), Symptom::reaching("main.js:2").ok());
    assert!(resolve("cart.ts:9").is_err());
}

#[test]
fn a_map_of_a_build_is_chosen_by_the_end_of_its_path() {
    let trace = trace_with(r#"const hint = "//# sourceMappingURL=other.map";"#, None);
    let wanted = &wanted_maps(&trace.exchanges, &trace.bodies)[0];
    assert_eq!(wanted.url, None);
    assert_eq!(
        best_name_for(wanted, ["admin/main.js.map", "web/dist/main.js.map", "x.js.map"]),
        Some("web/dist/main.js.map")
    );
    assert_eq!(best_name_for(wanted, ["dist/domain.js.map"]), None);
}
