//! A few lines of a file, to show with a place.

use jstrace_trace::SourcePlace;
use serde::{Deserialize, Serialize};

const LINES_EACH_WAY: usize = 8;
/// In UTF-16 units. Of a longer line, as in minified code, only the part around the place is kept.
const LONGEST_LINE: usize = 160;
const BEFORE_THE_PLACE: usize = 50;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Excerpt {
    /// The number of the first of `lines`.
    pub first_line: u32,
    pub lines: Vec<String>,
}

impl Excerpt {
    pub fn around(text: &str, place: &SourcePlace) -> Option<Self> {
        let own = place.line.checked_sub(1)? as usize;
        let first = own.saturating_sub(LINES_EACH_WAY);
        let near = text.lines().enumerate().take(own + LINES_EACH_WAY + 1).skip(first);
        let lines: Vec<_> =
            near.map(|(index, line)| clipped(line, if index == own { place.column as usize } else { 0 })).collect();
        (own - first < lines.len()).then_some(Self { first_line: first as u32 + 1, lines })
    }

    pub fn line(&self, number: u32) -> Option<&str> {
        self.lines.get(number.checked_sub(self.first_line)? as usize).map(String::as_str)
    }
}

fn clipped(line: &str, column: usize) -> String {
    if line.encode_utf16().nth(LONGEST_LINE).is_none() {
        return line.into();
    }
    let start = if column > LONGEST_LINE - BEFORE_THE_PLACE { column - BEFORE_THE_PLACE } else { 0 };
    let part: Vec<_> = line.encode_utf16().skip(start).take(LONGEST_LINE).collect();
    format!("{}{}…", if start > 0 { "…" } else { "" }, String::from_utf16_lossy(&part))
}
