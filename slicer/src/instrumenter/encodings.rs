//! Text is served in the encoding that it came in. So where the guess at that is wrong, as when only the `charset`
//! of a `script` element tells, the browser still finds the original bytes in each string.

use encoding_rs::{Encoding, UTF_8};

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(super) struct Decoded {
    pub(super) text: String,
    pub(super) encoding: &'static Encoding,
    has_mark: bool,
}

/// A byte order mark counts most, and then what is `declared`. Other encodings hardly ever look like UTF-8.
pub(super) fn decode(bytes: &[u8], declared: Option<&'static Encoding>, otherwise: &'static Encoding) -> Decoded {
    let likely = declared.unwrap_or_else(|| if str::from_utf8(bytes).is_ok() { UTF_8 } else { otherwise });
    let (text, encoding, _) = likely.decode(bytes);
    Decoded { text: text.into_owned(), encoding, has_mark: Encoding::for_bom(bytes).is_some() }
}

impl Decoded {
    /// What that encoding cannot hold goes as UTF-8, with a mark, which overrules every declaration.
    pub(super) fn encode_alike(&self, text: &str) -> Vec<u8> {
        let (bytes, encoding, has_lost) = self.encoding.encode(text);
        if self.has_mark || has_lost || encoding != self.encoding {
            return [UTF_8_MARK, text.as_bytes()].concat();
        }
        bytes.into_owned()
    }
}

/// The encoding in the like of `text/html; charset="utf-8"`.
pub(super) fn named_in(content_type: &str) -> Option<&'static Encoding> {
    let content_type = content_type.to_ascii_lowercase();
    let value = content_type.split_once("charset")?.1.trim_start().strip_prefix('=')?;
    Encoding::for_label(value.split(';').next()?.trim().trim_matches(['"', '\'']).as_bytes())
}
