//! Rewritten text, as pieces of the original with new text between them.

use std::borrow::Cow;

use oxc_span::Span;

use crate::places::{Lines, OffsetMap};

#[derive(Default)]
pub(crate) enum Code {
    #[default]
    Empty,
    Original(Span),
    New(Cow<'static, str>),
    /// An error in the new text that follows is reported at this offset of the original.
    Anchor(u32),
    /// A line break does no harm here, so those that were left out before this offset of the original are put back.
    Breaks(u32),
    Sequence(Vec<Code>),
}

/// Joins text, spans of the original and other code.
macro_rules! code {
    ($($piece:expr),* $(,)?) => { $crate::rewrite::code::Code::Sequence(vec![$($piece.into()),*]) };
}
pub(crate) use code;

impl Code {
    /// The text of `span`, with the given parts of it replaced.
    pub(crate) fn splice(span: Span, mut parts: Vec<(Span, Code)>) -> Self {
        parts.retain(|(part, code)| !matches!(code, Self::Original(same) if same == part));
        if parts.is_empty() {
            return Self::Original(span);
        }
        parts.sort_by_key(|(part, _)| (part.start, part.end));
        let mut pieces = Vec::with_capacity(parts.len() * 3 + 1);
        let mut next = span.start;
        for (part, code) in parts {
            // The space keeps `return"a".b` from becoming one word.
            pieces.extend([Span::new(next, part.start).into(), " ".into(), code]);
            next = part.end;
        }
        pieces.push(Span::new(next, span.end).into());
        Self::Sequence(pieces)
    }

    pub(crate) fn print(self, source: &str, lines: &Lines) -> (String, OffsetMap) {
        let (mut text, mut map) = (String::with_capacity(source.len() * 4), OffsetMap::default());
        let mut pending = vec![Self::Breaks(source.len() as u32), self];
        let mut line = 0;
        while let Some(piece) = pending.pop() {
            match piece {
                Self::Empty => {}
                Self::Original(span) => {
                    map.copied(text.len(), span.start as usize, span.size() as usize);
                    text.push_str(span.source_text(source));
                    line += lines.line_of(span.end as usize) - lines.line_of(span.start as usize);
                }
                Self::New(new) => text.push_str(&new),
                Self::Anchor(offset) => map.copied(text.len(), offset as usize, 0),
                Self::Breaks(offset) => {
                    let missing = lines.line_of(offset as usize).saturating_sub(line);
                    text.extend(std::iter::repeat_n('\n', missing));
                    line += missing;
                }
                Self::Sequence(pieces) => pending.extend(pieces.into_iter().rev()),
            }
        }
        (text, map)
    }
}

impl From<Span> for Code {
    fn from(span: Span) -> Self {
        Self::Original(span)
    }
}

impl From<&'static str> for Code {
    fn from(text: &'static str) -> Self {
        Self::New(text.into())
    }
}

impl From<String> for Code {
    fn from(text: String) -> Self {
        Self::New(text.into())
    }
}

impl From<Vec<Code>> for Code {
    fn from(pieces: Vec<Code>) -> Self {
        Self::Sequence(pieces)
    }
}

/// A string literal that is safe inside a `script` element, and takes one line.
pub(crate) fn quoted(text: &str) -> String {
    serde_json::Value::from(text)
        .to_string()
        .replace('<', "\\x3c")
        .replace('\u{2028}', "\\u2028")
        .replace('\u{2029}', "\\u2029")
}
