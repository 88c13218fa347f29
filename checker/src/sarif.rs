//! Warnings as SARIF 2.1.0, for code scanning.

use jstrace_analyzer::{Certainty, Warning, WarningKind};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

const NOT_IN_A_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'%')
    .add(b'<')
    .add(b'>')
    .add(b'?')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

const RULES: [(WarningKind, &str); 8] = [
    (WarningKind::NotAFunction, "A call of what is not a function"),
    (WarningKind::NullOrUndefined, "A property of null or undefined"),
    (WarningKind::AbsentVariable, "A variable that does not exist"),
    (WarningKind::AbsentProperty, "A property that does not exist"),
    (WarningKind::WrongArgument, "Wrong arguments to a built-in"),
    (WarningKind::UnknownId, "An id that no element has"),
    (WarningKind::SyntaxError, "A script that cannot be parsed"),
    (WarningKind::MissingScript, "A script that cannot be loaded"),
];

pub fn to_sarif(warnings: &[Warning]) -> Value {
    let rules = RULES.map(|(kind, text)| json!({ "id": kind, "shortDescription": { "text": text } }));
    let driver = json!({ "name": "jstrace", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    let run = json!({ "tool": { "driver": driver }, "columnKind": "utf16CodeUnits", "results": Vec::from_iter(warnings.iter().map(result)) });
    json!({ "version": "2.1.0", "runs": [run] })
}

fn result(Warning { place, kind, certainty, message, .. }: &Warning) -> Value {
    let uri = utf8_percent_encode(&percent_decode_str(&place.file).decode_utf8_lossy(), NOT_IN_A_URI).to_string();
    let region = json!({ "startLine": place.line, "startColumn": place.column });
    // In a message, brackets would make a link, and braces a placeholder.
    let text = message.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}");
    json!({
        "ruleId": kind,
        "level": if *certainty == Certainty::Definite { "error" } else { "warning" },
        "message": { "text": text },
        "locations": [{ "physicalLocation": { "artifactLocation": { "uri": uri }, "region": region } }],
    })
}
