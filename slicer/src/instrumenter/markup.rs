//! Finds the parts of a page that instrumenting must change.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use encoding_rs::Encoding;
use lol_html::html_content::Element;
use lol_html::{RewriteStrSettings, element, rewrite_str, text};

use super::encodings;
use crate::rewrite::Goal;

const HTML: &str = "http://www.w3.org/1999/xhtml";
const SCRIPT_TYPES: &str = "application/ecmascript application/javascript application/x-ecmascript \
    application/x-javascript text/ecmascript text/javascript text/javascript1.0 text/javascript1.1 text/javascript1.2 \
    text/javascript1.3 text/javascript1.4 text/javascript1.5 text/jscript text/livescript text/x-ecmascript \
    text/x-javascript";
/// The named references that escapers write into digests, policies and markup.
const REFERENCES: [(&str, char); 10] = [
    ("lt", '<'),
    ("gt", '>'),
    ("nbsp", '\u{A0}'),
    ("quot", '"'),
    ("apos", '\''),
    ("amp", '&'),
    ("plus", '+'),
    ("sol", '/'),
    ("equals", '='),
    ("semi", ';'),
];

/// Ranges are bytes of the page.
#[derive(Default)]
pub(super) struct Markup {
    pub(super) scripts: Vec<(Range<usize>, Inline)>,
    /// The values of attributes that may hold digests, each with its quotes, and as the browser reads it.
    pub(super) digests: Vec<(Range<usize>, String)>,
    /// Likewise, the values of `srcdoc`.
    pub(super) frames: Vec<(Range<usize>, String)>,
    /// What a `meta` element declares.
    pub(super) encoding: Option<&'static Encoding>,
}

#[derive(Clone, Copy)]
pub(super) enum Inline {
    Code(Goal),
    /// Within `svg`, the text of a script is markup itself.
    CodeInSvg,
    ImportMap,
}

pub(super) fn scan(page: &str) -> Result<Markup, String> {
    let markup = RefCell::new(Markup::default());
    // The kind of the open script, and where its text starts.
    let open = Cell::new(None);
    let settings = RewriteStrSettings::new()
        .with_strict(false)
        .append_element_content_handler(element!("script", |script| {
            open.set(kind_of(script).map(|kind| (kind, script.source_location().bytes().end)));
            Ok(())
        }))
        .append_element_content_handler(text!("script", |chunk| {
            let Some((kind, start)) = open.get().filter(|_| !chunk.as_str().is_empty()) else { return Ok(()) };
            let scripts = &mut markup.borrow_mut().scripts;
            match scripts.last_mut().filter(|(range, _)| range.start == start) {
                Some((range, _)) => range.end += chunk.as_str().len(),
                None => scripts.push((start..start + chunk.as_str().len(), kind)),
            }
            Ok(())
        }))
        .append_element_content_handler(element!("script[integrity], link[integrity]", |element| {
            markup.borrow_mut().digests.extend(value_of(element, "integrity", page));
            Ok(())
        }))
        .append_element_content_handler(element!("iframe[srcdoc]", |frame| {
            markup.borrow_mut().frames.extend(value_of(frame, "srcdoc", page));
            Ok(())
        }))
        .append_element_content_handler(element!("meta", |meta| {
            note_meta(meta, page, &mut markup.borrow_mut());
            Ok(())
        }));
    rewrite_str(page, settings).map_err(|error| format!("its markup cannot be read: {error}"))?;
    Ok(markup.into_inner())
}

/// An attribute's value, in quotes.
pub(super) fn escaped(value: &str) -> String {
    format!("\"{}\"", value.replace('&', "&amp;").replace('"', "&quot;"))
}

fn kind_of(script: &Element) -> Option<Inline> {
    let is_html = script.namespace_uri() == HTML;
    if is_html && script.has_attribute("src") {
        return None;
    }
    let language = script.get_attribute("language").filter(|it| !it.is_empty()).map(|it| format!("text/{it}"));
    let declared = script.get_attribute("type").or(language).filter(|it| !it.is_empty());
    let goal = match unescaped(declared.as_deref().unwrap_or("text/javascript")).trim().to_ascii_lowercase().as_str() {
        "importmap" => return is_html.then_some(Inline::ImportMap),
        "module" => Goal::Module,
        other if SCRIPT_TYPES.split(' ').any(|known| known == other) => Goal::Script,
        _ => return None,
    };
    Some(if is_html { Inline::Code(goal) } else { Inline::CodeInSvg })
}

fn note_meta(meta: &Element, page: &str, markup: &mut Markup) {
    let mut encoding = meta.get_attribute("charset").and_then(|label| Encoding::for_label(label.as_bytes()));
    match meta.get_attribute("http-equiv").unwrap_or_default().to_ascii_lowercase().as_str() {
        "content-security-policy" => markup.digests.extend(value_of(meta, "content", page)),
        "content-type" => encoding = encoding.or(meta.get_attribute("content").and_then(|it| encodings::named_in(&it))),
        _ => {}
    }
    // Markup that could be read this far is not UTF-16, whatever it says.
    markup.encoding = markup.encoding.or(encoding.map(Encoding::output_encoding));
}

fn value_of(element: &Element, name: &str, page: &str) -> Option<(Range<usize>, String)> {
    let attribute = element.attributes().iter().find(|attribute| attribute.name() == name)?;
    let value = attribute.value_source_location()?.bytes();
    let quote = usize::from(page[..value.start].ends_with(['"', '\'']));
    Some((value.start - quote..value.end + quote, unescaped(&page[value])))
}

fn unescaped(value: &str) -> String {
    let mut parts = value.split('&');
    let mut text = String::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.split_once(';').and_then(|(reference, rest)| Some((character_of(reference)?, rest))) {
            Some((character, rest)) => text += &format!("{character}{rest}"),
            None => text += &format!("&{part}"),
        }
    }
    text
}

fn character_of(reference: &str) -> Option<char> {
    let Some(number) = reference.strip_prefix('#') else {
        return REFERENCES.iter().find(|(name, _)| *name == reference).map(|(_, character)| *character);
    };
    let code = number.strip_prefix(['x', 'X']).map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
    char::from_u32(code.ok()?)
}
