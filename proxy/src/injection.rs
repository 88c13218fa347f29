//! Adds the recorder to a page while it streams, and to a worker's script.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use encoding_rs::WINDOWS_1252;
use jstrace_collector::RECORDER;
use lol_html::html_content::ContentType;
use lol_html::send::{Element, HtmlRewriter, Settings};
use lol_html::{AsciiCompatibleEncoding, HandlerResult, element, end};
use regex::bytes::Regex;

use crate::headers::Site;
use crate::policy::admit_recorder;
use crate::{FOLDER, lock};

/// Only the added tag has it. `recorder-js/src/tag/settings.ts` reads it.
pub(crate) const OWN_ATTRIBUTE: &str = "data-jstrace-upstream";
const ADDRESSES: [&str; 5] = ["href", "src", "action", "formaction", "poster"];

static IS_STRICT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"(?s-u)^(?:\xEF\xBB\xBF|\s|//[^\n]*\n|/\*(?:[^*]|\*+[^*/])*\*+/)*["']use strict["']"#)
        .expect("the pattern is constant")
});

type Sink = Box<dyn FnMut(&[u8]) + Send>;

pub(crate) struct Injector {
    rewriter: Option<HtmlRewriter<'static, Sink>>,
    output: Arc<Mutex<Vec<u8>>>,
    is_first: bool,
}

impl Injector {
    /// `id` names the page's bytes in the cache, and is the tag's nonce.
    pub(crate) fn new(site: &Site, key: &str, id: &str) -> Self {
        let Site { own, upstream } = site;
        let [own, upstream] = [own, upstream].map(|origin| origin.replace('&', "&amp;").replace('"', "&quot;"));
        let tag = format!(
            r#"<script src="{own}{FOLDER}recorder.js" nonce="{id}" data-key="{key}" data-page="{id}" {OWN_ATTRIBUTE}="{upstream}"></script>"#
        );
        let is_added = Arc::new(AtomicBool::new(false));
        let take_tag = move || (!is_added.swap(true, Ordering::Relaxed)).then(|| tag.clone());
        let (site, nonce, take_last_tag) = (site.clone(), id.to_string(), take_tag.clone());
        let on_element = move |element: &mut Element| {
            // A browser looks for the encoding only near the start.
            let may_be_first = matches!(element.tag_name().as_str(), "html" | "head")
                || element.has_attribute("charset") && element.tag_name() == "meta";
            if !may_be_first && let Some(tag) = take_tag() {
                element.before(&tag, ContentType::Html);
            }
            keep_on_proxy(element, &site, &nonce)
        };
        // Every byte is a character in this encoding, so those of any encoding like ASCII come out as they went in.
        let bytes = AsciiCompatibleEncoding::new(WINDOWS_1252).expect("it is like ASCII");
        let settings = Settings::new_send()
            .with_encoding(bytes)
            .with_strict(false)
            .append_element_content_handler(element!("*", on_element))
            .append_document_content_handler(end!(move |end| {
                end.append(&take_last_tag().unwrap_or_default(), ContentType::Html);
                Ok(())
            }));
        let output = Arc::<Mutex<Vec<u8>>>::default();
        let sink = output.clone();
        let sink: Sink = Box::new(move |bytes| lock(&sink).extend_from_slice(bytes));
        Self { rewriter: Some(HtmlRewriter::new(settings, sink)), output, is_first: true }
    }

    /// Gives what can be sent on. A page in UTF-16 goes through unchanged.
    pub(crate) fn write(&mut self, chunk: &[u8]) -> Vec<u8> {
        if std::mem::take(&mut self.is_first) && matches!(chunk, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
            self.rewriter = None;
        }
        if self.rewriter.as_mut().is_none_or(|rewriter| rewriter.write(chunk).is_err()) {
            self.rewriter = None;
            lock(&self.output).extend_from_slice(chunk);
        }
        std::mem::take(&mut lock(&self.output))
    }

    pub(crate) fn end(mut self) -> Vec<u8> {
        self.rewriter.take().map(HtmlRewriter::end);
        std::mem::take(&mut lock(&self.output))
    }
}

/// The recorder goes on a line of its own, so that columns stay. That suits a module and a classic script alike.
pub(crate) fn worker_with_recorder(script: &[u8]) -> Vec<u8> {
    const DIRECTIVE: &str = "\"use strict\";";
    // A directive and a `#!` count only at the very start.
    let directive = if IS_STRICT.is_match(script) { DIRECTIVE } else { "" };
    let (comment, script) = script.strip_prefix(b"#!").map_or(("", script), |rest| ("//", rest));
    [directive.as_bytes(), RECORDER.trim_start_matches(DIRECTIVE).as_bytes(), comment.as_bytes(), script].concat()
}

fn keep_on_proxy(element: &mut Element, site: &Site, nonce: &str) -> HandlerResult {
    for name in ADDRESSES {
        if let Some(address) = element.get_attribute(name).and_then(|address| site.on_proxy(&address)) {
            element.set_attribute(name, &address)?;
        }
    }
    if element.get_attribute("http-equiv").is_some_and(|name| name.eq_ignore_ascii_case("content-security-policy"))
        && let Some(policy) = element.get_attribute("content")
    {
        // Their semicolons would end directives.
        let policy = ["&#39;", "&#x27;", "&apos;"].iter().fold(policy, |policy, quote| policy.replace(quote, "'"));
        element.set_attribute("content", &admit_recorder(&policy, site, nonce))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Feeds the page in tiny chunks. `TAG` stands for the added one.
    fn check(page: &[u8], expected: &[u8]) {
        let mut injector = Injector::new(&Site { own: "http://p".into(), upstream: "http://app".into() }, "k", "i");
        let served: Vec<u8> = page.chunks(2).flat_map(|chunk| injector.write(chunk)).collect();
        let served = [served, injector.end()].concat();
        assert_eq!(
            Regex::new("<script src=\"http://p/__jstrace[^>]*></script>").unwrap().replace(&served, b"TAG"),
            expected
        );
    }

    #[test]
    fn the_tag_comes_before_all_but_the_encoding() {
        check(
            b"<!doctype html><!--<b>--><html><head><meta charset=x><title>",
            b"<!doctype html><!--<b>--><html><head><meta charset=x>TAG<title>",
        );
        check(b"only text", b"only textTAG");
    }

    #[test]
    fn bytes_of_any_encoding_stay() {
        check(
            b"<a title='\x81\x8d\xe9' href=http://app/\x90>\x83\x5c",
            b"TAG<a title='\x81\x8d\xe9' href=\"http://p/\x90\">\x83\x5c",
        );
        check(b"\xFF\xFE<\0a\0>\0", b"\xFF\xFE<\0a\0>\0");
    }

    #[test]
    fn a_worker_stays_as_strict_as_it_was() {
        assert!(worker_with_recorder(b"/* a * b */ // c\n'use strict'; d").starts_with(b"\"use strict\";"));
        assert!(!worker_with_recorder(b"/* a */ b /* c */ 'use strict'").starts_with(b"\"use strict\";"));
    }
}
