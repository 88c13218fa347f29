//! The published OpenAPI text is made from the Rust types. `make schema` writes it anew.

use std::path::Path;
use std::{env, fs};

#[test]
fn the_published_openapi_text_is_current() {
    let (published, current) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/openapi.json"), jstrace_server::openapi());
    if env::var_os("UPDATE_SCHEMA").is_some() {
        fs::write(&published, &current).unwrap();
    }
    assert!(fs::read_to_string(published).unwrap() == current, "docs/openapi.json is out of date: run `make schema`");
}
