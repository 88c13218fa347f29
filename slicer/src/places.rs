//! Places in a text: byte offsets, lines and columns, and the way back from a rewritten text to its original.

use std::ops::Range;

/// Lines and columns count from 1, and columns in UTF-16 units. Code that is made at run time has an empty `url`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub url: String,
    pub line: u32,
    pub column: u32,
}

/// A part of a line whose running is the symptom. All count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Watched {
    pub line: u32,
    pub from: u32,
    /// Absent for the end of the line.
    pub to: Option<u32>,
}

impl Watched {
    pub(crate) fn range_in(self, lines: &Lines) -> Option<Range<usize>> {
        let offset_of = |column| lines.offset_of(Position { line: self.line, column });
        Some(offset_of(self.from)?..self.to.and_then(offset_of).unwrap_or(lines.range_of(self.line)?.end))
    }
}

/// Both count from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Position {
    pub(crate) fn of(place: &Place) -> Self {
        Self { line: place.line.saturating_sub(1), column: place.column.saturating_sub(1) }
    }

    pub(crate) fn at(self, url: &str) -> Place {
        Place { url: url.into(), line: self.line.saturating_add(1), column: self.column.saturating_add(1) }
    }

    /// Within the part of the text that begins at `start`, which is not later.
    pub(crate) fn counted_from(self, start: Self) -> Self {
        let column = if self.line == start.line { self.column - start.column } else { self.column };
        Self { line: self.line - start.line, column }
    }

    /// The inverse of `counted_from`.
    pub(crate) fn placed_at(self, start: Self) -> Self {
        let column = if self.line == 0 { self.column.saturating_add(start.column) } else { self.column };
        Self { line: self.line.saturating_add(start.line), column }
    }
}

/// Which pieces of a generated text are copies of the original.
#[derive(Default)]
pub(crate) struct OffsetMap {
    pieces: Vec<Piece>,
}

struct Piece {
    generated: u32,
    original: u32,
    len: u32,
}

impl OffsetMap {
    /// Pieces come in the order of the generated text. One of length 0 is an anchor for the new text after it.
    pub(crate) fn copied(&mut self, generated: usize, original: usize, len: usize) {
        self.pieces.push(Piece { generated: generated as u32, original: original as u32, len: len as u32 });
    }

    /// New text maps to the end of the piece before it.
    pub(crate) fn original_of(&self, generated: usize) -> usize {
        let before = &self.pieces[..self.pieces.partition_point(|piece| piece.generated as usize <= generated)];
        before
            .last()
            .map_or(0, |piece| piece.original as usize + (generated - piece.generated as usize).min(piece.len as usize))
    }
}

/// Converts between the byte offsets of a text and its positions.
pub(crate) struct Lines {
    starts: Vec<usize>,
    /// After each character that is not ASCII, the length of the text so far: in bytes, and in UTF-16 units.
    wide: Vec<(usize, usize)>,
    len: usize,
}

impl Lines {
    pub(crate) fn of_script(text: &str) -> Self {
        Self::new(text, &['\u{2028}', '\u{2029}'])
    }

    pub(crate) fn of_page(text: &str) -> Self {
        Self::new(text, &[])
    }

    fn new(text: &str, wide_breaks: &[char]) -> Self {
        let mut lines = Self { starts: vec![0], wide: Vec::new(), len: text.len() };
        let mut units = 0;
        for (offset, character) in text.char_indices() {
            let end = offset + character.len_utf8();
            units += character.len_utf16();
            let is_break = match character {
                '\n' => true,
                '\r' => !text[end..].starts_with('\n'),
                '\0'..='\x7f' => false,
                _ => {
                    lines.wide.push((end, units));
                    wide_breaks.contains(&character)
                }
            };
            if is_break {
                lines.starts.push(end);
            }
        }
        lines
    }

    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|start| *start <= offset) - 1
    }

    pub(crate) fn position_of(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        Position {
            line: line as u32,
            column: (self.units_before(offset) - self.units_before(self.starts[line])) as u32,
        }
    }

    /// Absent where the text has no such position.
    pub(crate) fn offset_of(&self, Position { line, column }: Position) -> Option<usize> {
        let line = self.range_of(line)?;
        let wanted = self.units_before(line.start) + column as usize;
        let before = &self.wide[..self.wide.partition_point(|(_, units)| *units <= wanted)];
        let (bytes, units) = before.last().copied().unwrap_or_default();
        Some(bytes + wanted - units).filter(|offset| *offset <= line.end)
    }

    pub(crate) fn range_of(&self, line: u32) -> Option<Range<usize>> {
        let line = line as usize;
        Some(*self.starts.get(line)?..self.starts.get(line + 1).copied().unwrap_or(self.len))
    }

    fn units_before(&self, offset: usize) -> usize {
        let before = &self.wide[..self.wide.partition_point(|(bytes, _)| *bytes <= offset)];
        let (bytes, units) = before.last().copied().unwrap_or_default();
        units + offset - bytes
    }
}
