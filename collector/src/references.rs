//! Finds the addresses that a page, a style sheet or a script names, for where no recorder saw what it loaded.

use std::cell::RefCell;
use std::sync::LazyLock;

use lol_html::{RewriteStrSettings, element, rewrite_str};
use regex::Regex;
use url::Url;

static IN_STYLE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"(?i-u)@import\s*["']([ !#-&(-~]+)|url\(\s*["']?([ !#-&*-~]+)"#).expect("the pattern is constant")
});
/// Only what is written out: a name that the script puts together cannot be known.
static IN_SCRIPT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"(?:import|from)\s*\(?\s*["']((?:\.{0,2}/|https?:)[^"'\s]+)["']|(?:importScripts|new URL|fetch)\s*\(([^()]*)\)"#)
        .expect("the pattern is constant")
});
static QUOTED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"(?:^|,)\s*["']([^"'\s]+\.(?:m?js|wasm)(?:\?[^"'\s]*)?)["']"#).expect("the pattern is constant")
});

pub(crate) fn in_page(url: &Url, html: &str) -> Vec<Url> {
    let base = RefCell::new(url.clone());
    let found = RefCell::new(Vec::new());
    let resolve = |address: Option<String>| base.borrow().join(&address?.replace("&amp;", "&")).ok();
    let settings = RewriteStrSettings::new()
        .with_strict(false)
        .append_element_content_handler(element!("base[href]", |element| {
            resolve(element.get_attribute("href")).map(|url| base.replace(url));
            Ok(())
        }))
        .append_element_content_handler(element!("script[src], iframe[src], link[rel~=stylesheet i]", |element| {
            found.borrow_mut().extend(resolve(element.get_attribute("src").or(element.get_attribute("href"))));
            Ok(())
        }));
    // What was found before markup that cannot be read still counts.
    drop(rewrite_str(html, settings));
    found.into_inner()
}

pub(crate) fn in_style(url: &Url, css: &str) -> Vec<Url> {
    let addresses = IN_STYLE.captures_iter(css).filter_map(|groups| groups.get(1).or(groups.get(2)));
    addresses
        .filter(|address| !address.as_str().starts_with('#'))
        .filter_map(|address| url.join(address.as_str().trim()).ok())
        .collect()
}

pub(crate) fn in_script(url: &Url, script: &str) -> Vec<Url> {
    let addresses = IN_SCRIPT.captures_iter(script).flat_map(|groups| {
        let arguments = QUOTED.captures_iter(groups.get(2).map_or("", |arguments| arguments.as_str()));
        groups.get(1).into_iter().chain(arguments.filter_map(|quoted| quoted.get(1)))
    });
    addresses.filter_map(|address| url.join(address.as_str()).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(find: fn(&Url, &str) -> Vec<Url>, text: &str, expected: &[&str]) {
        let found = find(&Url::parse("http://a/b/c").unwrap(), text);
        assert_eq!(Vec::from_iter(found.iter().map(|url| url.as_str().trim_start_matches("http://a"))), expected);
    }

    #[test]
    fn a_page_names_scripts_styles_and_frames() {
        let html =
            "<script src=x.js?a&amp;b></script><base href=/d/><link rel=StyleSheet href=y.css><a href=z><iframe src=f>";
        check(in_page, html, &["/b/x.js?a&b", "/d/y.css", "/d/f"]);
    }

    #[test]
    fn a_style_names_imports_and_images() {
        check(
            in_style,
            r#"@import "x.css"; a { b: url( '../y.png' ) url(z.woff) url(#own) }"#,
            &["/b/x.css", "/y.png", "/b/z.woff"],
        );
    }

    #[test]
    fn a_script_names_what_it_imports() {
        let script = r#"import{a}from"./x.js";import 'bare';importScripts('y.js', "/z.js");fetch('/api/delete');import("../w.mjs")"#;
        check(in_script, script, &["/b/x.js", "/b/y.js", "/z.js", "/w.mjs"]);
    }
}
