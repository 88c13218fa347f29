use encoding_rs::{SHIFT_JIS, WINDOWS_1251};

use super::{Folder, PATIENCE, check};
use crate::check_pages;

#[test]
fn a_broken_or_missing_script_is_a_warning_and_the_others_are_checked() {
    Folder::of(&[
        ("index.html", "<script src=broken.js></script>\n<script src=gone.js></script> //! definite cannot be loaded\n<script src=app.js></script>"),
        ("broken.js", "function fine() {}\nlet = = 1; //! definite Unexpected token"),
        ("app.js", "fine(); fromTheMissingOne();\n[].pusj(); //! definite Did you mean `push`?"),
    ])
    .check();
}

#[test]
fn other_encodings_and_line_ends_keep_their_places() {
    let text = |charset| {
        format!(
            "<meta charset={charset}>\r\n<p id=чай>\r\n<script>\r\n'чай'; document.getElementById('чай').remov();</script>"
        )
    };
    let utf16 = [0xff, 0xfe].into_iter().chain(text("utf-8").encode_utf16().flat_map(u16::to_le_bytes)).collect();
    let marked = [&b"\xEF\xBB\xBF"[..], text("windows-1251").as_bytes()].concat();
    for bytes in [
        WINDOWS_1251.encode(&text("windows-1251")).0.into(),
        SHIFT_JIS.encode(&text("shift_jis")).0.into(),
        utf16,
        marked,
    ] {
        let warnings = Folder([("/index.html".into(), bytes)].into()).report().warnings;
        assert_eq!(Vec::from_iter(warnings.iter().map(|it| it.place.to_string())), ["index.html:4:39"]);
        assert!(warnings[0].source.as_ref().unwrap().0.starts_with("'чай'"));
    }
}

#[test]
fn a_source_map_gives_the_place_and_tells_libraries_apart() {
    let map = r#"{"version": 3, "sources": ["node_modules/lib.js", "src/main.js"], "names": [],
        "sourcesContent": ["", "\n\n  [].pusj();"], "mappings": "AAAA;ACEE,GAAG"}"#;
    let folder = Folder::of(&[
        ("index.html", "<script src=bundle.js></script>"),
        ("bundle.js", &format!("null.x;\n[].pusj();{}\n//# sourceMappingURL=bundle.js.map", " ".repeat(99))),
        ("bundle.js.map", map),
    ]);
    let warnings = folder.report().warnings;
    assert_eq!(Vec::from_iter(warnings.iter().map(|it| it.place.to_string())), ["src/main.js:3:6"]);
    assert_eq!(warnings[0].source, Some(("  [].pusj();".into(), 5)));
}

#[test]
fn a_broken_source_map_is_named() {
    let report = Folder::of(&[
        ("index.html", "<script src=bundle.js></script>"),
        ("bundle.js", "[].pusj();\n//# sourceMappingURL=bundle.js.map"),
        ("bundle.js.map", r#"{"version": 3,"#),
    ])
    .report();
    assert_eq!(Vec::from_iter(report.warnings.iter().map(|it| it.place.to_string())), ["bundle.js:1:4"]);
    assert!(matches!(&report.notes[..], [note] if note.contains("bundle.js are those of the generated code")));
}

#[test]
fn deep_code_is_analysed_or_refused_by_name() {
    let nested = |depth: usize| format!("{}1{}", "[".repeat(depth), "]".repeat(depth));
    check("", &format!("{}.pusj(); //! definite `push`\n{}1", nested(3000), "1+".repeat(50_000)));
    assert_eq!(
        check("", &nested(100_000)).notes,
        ["http://app.test/app.js is left out: it nests deeper than 4000 brackets."]
    );
    let page = Folder::of(&[("index.html", &"<div>".repeat(100_000))]);
    assert_eq!(
        check_pages(&page, &[Folder::start()], PATIENCE, false).unwrap_err(),
        "http://app.test/index.html nests deeper than 5000 elements."
    );
}

#[test]
fn loops_that_multiply_come_to_an_end() {
    let nest = "for (const it of [1, 2, 3, 4, 5, 6, 7, 8, 9]) ".repeat(12);
    check("", &format!("let n = 0; {nest}n++;\nn.toFixd(); //! definite `toFixed`"));
}

#[test]
fn calls_that_multiply_are_cut_short_and_counted() {
    let levels: String =
        (0..40).map(|level| format!("function f{level}() {{ f{0}(); f{0}(); }}\n", level + 1)).collect();
    let report =
        check("", &format!("let last = null;\n{levels}function f40() {{ last = {{}}; }}\nf0(); last.anything;"));
    assert_eq!(report.unmodelled[0].what, "a call past the limit of depth or work");
    assert_eq!(report.notes, [""; 0]);
}
