//! Serves pages: rewrites their inline scripts, and translates the digests in them. All else keeps its text.

use std::ops::Range;

use encoding_rs::{Encoding, WINDOWS_1252};
use serde_json::Value;

use super::edits::{self, Replacement};
use super::markup::{self, Inline, Markup};
use super::scripts::Origin;
use super::{Instrumenter, encodings, headers};
use crate::places::{Lines, Position};

/// How a response without a type must start for the browser to take it as HTML.
const OPENINGS: &str =
    "<!doctype <html <head <script <iframe <h1 <div <font <table <a <style <title <b <body <br <p <!--";

impl Instrumenter {
    /// Returns the body to serve for a document. What is not HTML stays as it is. Header names are in lower case.
    pub fn serve_page(&mut self, url: &str, headers: &mut Vec<(String, String)>, body: Vec<u8>) -> Vec<u8> {
        if !headers::media_type(headers).map_or_else(|| looks_like_html(&body), |it| it == "text/html") {
            return body;
        }
        let in_header = headers::charset(headers);
        let declared = in_header.or_else(|| encoding_in_markup(&body));
        let page = encodings::decode(&body, declared, WINDOWS_1252);
        self.page_encoding = if declared.is_none() && body.is_ascii() { WINDOWS_1252 } else { page.encoding };
        let markup = markup::scan(&page.text).unwrap_or_else(|cause| {
            self.note_uninstrumented(url, cause);
            Markup::default()
        });

        let lines = Lines::of_page(&page.text);
        let mut replacements = Vec::new();
        for (range, kind) in markup.scripts {
            let start = lines.position_of(range.start);
            replacements.extend(self.inline_script(url, &page.text, range, kind, start));
        }
        // A policy comes before the inline scripts that it names.
        for (range, value) in markup.digests {
            let translated = Some(self.translate(&value)).filter(|translated| *translated != value);
            replacements.extend(translated.map(|value| Replacement {
                range,
                text: markup::escaped(&value),
                script: None,
            }));
        }
        self.translate_policies(headers);

        let (text, edits) = edits::apply(&page.text, &lines, replacements);
        self.note_edits(url, edits);
        if text == page.text {
            return body;
        }
        // The `meta` may have moved beyond where the browser looks for it.
        if let (None, Some(encoding)) = (in_header, declared) {
            headers::declare_page_encoding(headers, encoding);
        }
        let served = page.encode_alike(&text);
        headers::correct_length(headers, &served);
        served
    }

    fn inline_script(
        &mut self,
        url: &str,
        page: &str,
        range: Range<usize>,
        kind: Inline,
        start: Position,
    ) -> Option<Replacement> {
        // As the HTML parser hands it on, and as a policy hashes it.
        let source = page.get(range.clone())?.replace("\r\n", "\n").replace('\r', "\n").replace('\0', "\u{FFFD}");
        let (text, script) = match kind {
            Inline::ImportMap => (self.import_map(&source)?, None),
            Inline::CodeInSvg => {
                self.note_uninstrumented(url, format!("the script on line {} is part of an SVG image", start.line + 1));
                return None;
            }
            Inline::Code(goal) => {
                let watched = self.watched_line(url).and_then(|line| line.checked_sub(start.line));
                let watched = watched.filter(|line| (*line as usize) < source.lines().count());
                let added = self.scripts.add(&source, goal, watched, Origin { url: url.into(), start });
                let named = |cause| format!("the script on line {}: {cause}", start.line + 1);
                let script = added.map_err(|cause| self.note_uninstrumented(url, named(cause))).ok()?;
                (self.scripts[script].rewritten.text.clone(), Some(script))
            }
        };
        self.digests.note_inline(&source, &text);
        Some(Replacement { range, text, script })
    }

    /// Absent where it holds nothing to translate.
    fn import_map(&mut self, source: &str) -> Option<String> {
        let original: Value = serde_json::from_str(source).ok()?;
        let mut map = original.clone();
        for digests in map.get_mut("integrity")?.as_object_mut()?.values_mut() {
            if let Value::String(digests) = digests {
                *digests = self.translate(digests);
            }
        }
        (map != original).then(|| map.to_string().replace('<', "\\u003c") + &"\n".repeat(source.matches('\n').count()))
    }
}

fn looks_like_html(body: &[u8]) -> bool {
    OPENINGS.split(' ').any(|opening| {
        let parts = body.trim_ascii_start().split_at_checked(opening.len());
        parts.is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(opening.as_bytes()) && matches!(rest.first(), Some(b' ' | b'>'))
        })
    })
}

fn encoding_in_markup(body: &[u8]) -> Option<&'static Encoding> {
    markup::scan(&WINDOWS_1252.decode(body).0).ok()?.encoding
}
