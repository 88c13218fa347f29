//! Serves pages: rewrites their inline scripts, and translates the digests in them. All else keeps its text.

use std::ops::Range;

use encoding_rs::{Encoding, WINDOWS_1252};
use serde_json::Value;

use super::edits::{self, Edit, Replacement};
use super::made::Made;
use super::markup::{self, Inline, Markup};
use super::scripts::Origin;
use super::{Instrumenter, encodings, headers};
use crate::places::{Lines, Position, Watched};

/// How a response without a type must start for the browser to take it as HTML.
const OPENINGS: &str =
    "<!doctype <html <head <script <iframe <h1 <div <font <table <a <style <title <b <body <br <p <!--";

/// Where markup comes from.
#[derive(Clone, Copy)]
pub(super) enum Source<'s> {
    Served(&'s str),
    /// A `srcdoc` in the page at this URL.
    Framed(&'s str),
    Made(&'s Made),
}

impl<'s> Source<'s> {
    fn url(self) -> &'s str {
        match self {
            Self::Served(url) | Self::Framed(url) => url,
            Self::Made(made) => &made.page,
        }
    }
}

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
        let (text, edits) = self.rewrite_markup(Source::Served(url), &page.text);
        self.translate_policies(headers);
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

    pub(super) fn rewrite_markup(&mut self, from: Source, page: &str) -> (String, Vec<Edit>) {
        let markup = markup::scan(page).unwrap_or_else(|cause| {
            self.note_uninstrumented(from.url(), cause);
            Markup::default()
        });
        let lines = Lines::of_page(page);
        let mut replacements = Vec::new();
        for (range, kind) in markup.scripts {
            let start = lines.position_of(range.start);
            replacements.extend(self.inline_script(from, page, range, kind, start));
        }
        let mut replace_value = |range, value: String, new: String| {
            replacements.extend((new != value).then(|| Replacement {
                range,
                text: markup::escaped(&new),
                script: None,
            }));
        };
        for (range, value) in markup.frames {
            let within = if let Source::Served(url) = from { Source::Framed(url) } else { from };
            let (new, _) = self.rewrite_markup(within, &value);
            replace_value(range, value, new);
        }
        // A policy comes before the inline scripts that it names.
        for (range, value) in markup.digests {
            let new = self.translate(&value);
            replace_value(range, value, new);
        }
        edits::apply(page, &lines, replacements)
    }

    fn inline_script(
        &mut self,
        from: Source,
        page: &str,
        range: Range<usize>,
        kind: Inline,
        start: Position,
    ) -> Option<Replacement> {
        // As the HTML parser hands it on, and as a policy hashes it.
        let source = page.get(range.clone())?.replace("\r\n", "\n").replace('\r', "\n").replace('\0', "\u{FFFD}");
        let url = from.url();
        let (text, script) = match (kind, from) {
            // `document.write` may give the rest of it later.
            (_, Source::Made(_)) if range.end == page.len() => {
                self.note_made(url, "it is written in pieces");
                return None;
            }
            (Inline::Code(goal), Source::Made(made)) => (self.remake_script(made, &source, goal)?, None),
            (Inline::Code(goal), Source::Framed(_)) => (self.rewrite_made(url, &source, goal)?, None),
            (Inline::ImportMap, _) => (self.import_map(&source)?, None),
            (Inline::CodeInSvg, _) => {
                self.note_uninstrumented(url, format!("the script on line {} is part of an SVG image", start.line + 1));
                return None;
            }
            (Inline::Code(goal), Source::Served(_)) => {
                let watched = self
                    .watched_line(url)
                    .and_then(|watched| Some(Watched { line: watched.line.checked_sub(start.line)?, ..watched }));
                let watched = watched.filter(|watched| (watched.line as usize) < source.lines().count());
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
