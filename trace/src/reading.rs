//! Reads a trace in any ordinary encoding, and says what a file is when it is not one.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::error::Category;

use crate::validation::validate;
use crate::{Trace, VERSION};

const MIB: u64 = 1 << 20;
/// A trace is held in memory whole, about three times over while it is read.
pub(crate) const MAX_BYTES: u64 = 512 * MIB;
/// Traces shrink 5 to 50 times under gzip. Past this ratio, and past `ANY_RATIO_BYTES`, a file is a bomb.
const MAX_GZIP_RATIO: u64 = 200;
const ANY_RATIO_BYTES: u64 = 64 * MIB;
/// The format nests about ten deep, and one deeper for each frame within a frame.
const MAX_NESTING: usize = 64;

#[derive(Debug, thiserror::Error)]
#[error("{}: {flaw}", path.display())]
pub struct ReadError {
    pub path: PathBuf,
    pub flaw: Flaw,
}

/// Why some bytes are not a usable trace, and what to do about it.
#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("cannot be read: {0}. Check the path and its permissions.")]
    Unreadable(io::Error),
    #[error("is empty. Record it again with `jstrace record`, and end that with Ctrl-C.")]
    Empty,
    #[error("is cut off: it ends in the middle of the trace. Copy or download it again.")]
    CutOff,
    #[error("is an HTML page, not a trace. If a download led to a login page, sign in and download it again.")]
    Html,
    #[error("is a HAR file, which holds requests but not what the person did. Record the visit with `jstrace record`.")]
    Har,
    #[error(
        "is a DevTools Recorder flow, which holds steps but not the app's answers. With the app running, make a trace of it: `jstrace record --flow FILE`."
    )]
    Flow,
    #[error(
        "is a ZIP archive. Unpack it and give the trace inside; gzip is the only compression that is read as it is."
    )]
    Zip,
    #[error(
        "is not a jstrace trace: it has no whole number as its top-level `version`. Make one with `jstrace record`."
    )]
    Foreign,
    #[error("has format version {0}, and this jstrace reads up to version {VERSION}. Upgrade to a newer jstrace.")]
    Newer(u64),
    #[error("is larger than the limit of {} MiB. Record a shorter visit.", MAX_BYTES / MIB)]
    TooLarge,
    #[error(
        "is too large once unpacked: over {} MiB from this gzip file, which no trace is (the limit is {MAX_GZIP_RATIO} times the packed size). Check where it came from.",
        .0 / MIB
    )]
    GzipBomb(u64),
    #[error("is a damaged gzip file: {0}. Copy or download it again.")]
    DamagedGzip(io::Error),
    #[error(
        "is nested deeper than the limit of {MAX_NESTING} levels, which no trace is. Check that it is the right file."
    )]
    TooDeep,
    #[error(
        "is not text in UTF-8 or UTF-16. Check that it is the right file; if an editor saved it, save it as UTF-8."
    )]
    NotText,
    #[error("is not valid JSON: {0}. Check that it is the right file, or copy it again.")]
    NotJson(serde_json::Error),
    #[error("is not a valid trace: {0}. Undo any edits, or record it again.")]
    Invalid(String),
}

pub fn read_trace(path: &Path) -> Result<Trace, ReadError> {
    read_file(path).and_then(|bytes| parse_trace(&bytes)).map_err(|flaw| ReadError { path: path.into(), flaw })
}

pub fn parse_trace(bytes: &[u8]) -> Result<Trace, Flaw> {
    parse_text(&decode(&unpack(bytes)?)?)
}

/// Also gives the file's text, without its compression and its byte-order mark.
pub fn parse_trace_with_text(bytes: &[u8]) -> Result<(Trace, String), Flaw> {
    let text = text_of_file(bytes)?;
    Ok((parse_text(&text)?, text))
}

/// For any file of JSON that jstrace reads.
pub fn text_of_file(bytes: &[u8]) -> Result<String, Flaw> {
    Ok(decode(&unpack(bytes)?)?.into_owned())
}

fn parse_text(text: &str) -> Result<Trace, Flaw> {
    match text.trim_start().bytes().next() {
        None => return Err(Flaw::Empty),
        Some(b'<') => return Err(Flaw::Html),
        Some(_) if nests_too_deep(text) => return Err(Flaw::TooDeep),
        Some(_) => check_version(text)?,
    }
    let mut trace: Trace = serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text))
        .map_err(|error| Flaw::Invalid(error.to_string()))?;
    validate(&mut trace).map_err(Flaw::Invalid)?;
    Ok(trace)
}

/// The bytes as they are, if they are within the limit of size.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Flaw> {
    let file = File::open(path).map_err(Flaw::Unreadable)?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_BYTES) {
        return Err(Flaw::TooLarge);
    }
    read_at_most(file, MAX_BYTES).map_err(Flaw::Unreadable)?.ok_or(Flaw::TooLarge)
}

fn read_at_most(source: impl Read, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Flaw> {
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Flaw::Zip);
    }
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes.into());
    }
    let limit = (bytes.len() as u64 * MAX_GZIP_RATIO).clamp(ANY_RATIO_BYTES, MAX_BYTES);
    match read_at_most(MultiGzDecoder::new(bytes), limit) {
        Ok(Some(unpacked)) => Ok(unpacked.into()),
        Ok(None) if limit == MAX_BYTES => Err(Flaw::TooLarge),
        Ok(None) => Err(Flaw::GzipBomb(limit)),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Flaw::CutOff),
        Err(error) => Err(Flaw::DamagedGzip(error)),
    }
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Flaw> {
    // JSON begins with an ASCII character, so UTF-16 without a mark shows in the first two bytes.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        let lossy = encoding.decode_without_bom_handling(bytes).0;
        if lossy.trim_start().starts_with('<') {
            Flaw::Html
        } else if lossy.find('\u{fffd}') == Some(lossy.len() - '\u{fffd}'.len_utf8()) {
            Flaw::CutOff
        } else {
            Flaw::NotText
        }
    })
}

/// serde_json has a limit too, but none inside the values that it skips.
pub fn nests_too_deep(text: &str) -> bool {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for byte in text.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string && depth == MAX_NESTING => return true,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    false
}

/// Looks at the version alone first, because a newer trace may have any other shape.
fn check_version(text: &str) -> Result<(), Flaw> {
    #[derive(Deserialize)]
    struct Outline {
        version: Option<u64>,
        log: Option<IgnoredAny>,
        title: Option<IgnoredAny>,
        steps: Option<IgnoredAny>,
    }
    match serde_json::from_str(text) {
        Ok(Outline { version: Some(version), .. }) if version > VERSION.into() => Err(Flaw::Newer(version)),
        Ok(Outline { version: Some(1..), .. }) => Ok(()),
        Ok(Outline { log: Some(_), .. }) => Err(Flaw::Har),
        Ok(Outline { title: Some(_), steps: Some(_), .. }) => Err(Flaw::Flow),
        Ok(_) => Err(Flaw::Foreign),
        Err(error) => Err(match error.classify() {
            Category::Eof => Flaw::CutOff,
            Category::Syntax if ends_within_number(text) => Flaw::CutOff,
            Category::Data => Flaw::Foreign,
            Category::Syntax | Category::Io => Flaw::NotJson(error),
        }),
    }
}

/// The parser calls `-`, `1.` and `1e` invalid, even where the text ends there.
fn ends_within_number(text: &str) -> bool {
    let completed = || serde_json::from_reader::<_, IgnoredAny>(text.as_bytes().chain(&b"0"[..]));
    text.ends_with(['-', '+', '.', 'e', 'E']) && completed().is_err_and(|error| error.is_eof())
}

#[cfg(test)]
mod tests {
    use super::{Flaw, check_version};

    #[test]
    fn a_text_that_ends_anywhere_is_cut_off() {
        let text = r#"{"version":1,"a":[-12.5e+3,1E-2,true,false,null],"b":{"c":"d\n\u00e9."}}"#;
        for end in 1..text.len() {
            assert!(matches!(check_version(&text[..end]), Err(Flaw::CutOff)), "{}", &text[..end]);
        }
        assert!(matches!(check_version(r#"{"a":1.,"b":1."#), Err(Flaw::NotJson(_))));
    }
}
