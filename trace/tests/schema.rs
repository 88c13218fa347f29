//! The published schema is made from the Rust types. `make schema` writes it anew.

use std::path::Path;
use std::{env, fs};

use jstrace_trace::Trace;

#[test]
fn the_published_schema_is_current() {
    let published = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/trace.schema.json");
    let current = serde_json::to_string_pretty(&Trace::schema()).unwrap() + "\n";
    if env::var_os("UPDATE_SCHEMA").is_some() {
        fs::write(&published, &current).unwrap();
    }
    assert!(
        fs::read_to_string(published).unwrap() == current,
        "docs/trace.schema.json is out of date: run `make schema`"
    );
}
