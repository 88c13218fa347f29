//! A trace of each format version must open, whole, in every later release.

use std::fs;
use std::path::Path;

use jstrace_trace::{VERSION, read_trace};
use serde_json::Value;

/// Whether all that `stored` says is still in `read`.
fn is_kept(stored: &Value, read: &Value) -> bool {
    match (stored, read) {
        (Value::Object(stored), _) => stored.iter().all(|(name, value)| is_kept(value, &read[name])),
        (Value::Array(stored), Value::Array(read)) => {
            stored.len() == read.len() && stored.iter().zip(read).all(|(one, other)| is_kept(one, other))
        }
        (Value::Number(stored), Value::Number(read)) => stored.as_f64() == read.as_f64(),
        _ => stored == read,
    }
}

#[test]
fn every_version_has_a_fixture_that_opens_whole() {
    for version in 1..=VERSION {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../tests/fixtures/version-{version}.json"));
        let stored: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        let read = serde_json::to_value(read_trace(&path).unwrap()).unwrap();
        assert!(is_kept(&stored, &read), "version {version} lost something");
    }
}
