//! The parts in which a served text differs from its original.

use std::ops::Range;

use super::scripts::{ScriptId, Scripts};
use crate::places::{Lines, Position};

pub(super) struct Edit {
    original: Range<Position>,
    served: Range<Position>,
    script: Option<ScriptId>,
}

/// New text for some bytes of a page.
pub(super) struct Replacement {
    pub(super) range: Range<usize>,
    pub(super) text: String,
    /// The script that the text is, if it is one.
    pub(super) script: Option<ScriptId>,
}

impl Edit {
    /// For a response that is one script.
    pub(super) fn whole(script: ScriptId) -> Self {
        let all = Position::default()..Position { line: u32::MAX, column: u32::MAX };
        Self { original: all.clone(), served: all, script: Some(script) }
    }
}

/// `lines` are those of `page`.
pub(super) fn apply(page: &str, lines: &Lines, mut replacements: Vec<Replacement>) -> (String, Vec<Edit>) {
    replacements.sort_by_key(|replacement| replacement.range.start);
    let (mut served, mut starts, mut next) = (String::new(), Vec::new(), 0);
    for Replacement { range, text, .. } in &replacements {
        served.push_str(&page[next..range.start]);
        starts.push(served.len());
        served.push_str(text);
        next = range.end;
    }
    served.push_str(&page[next..]);
    let served_lines = Lines::of_page(&served);
    let edits = replacements.into_iter().zip(starts).map(|(Replacement { range, text, script }, start)| Edit {
        original: lines.position_of(range.start)..lines.position_of(range.end),
        served: served_lines.position_of(start)..served_lines.position_of(start + text.len()),
        script,
    });
    (served, edits.collect())
}

pub(super) fn original_position(edits: &[Edit], served: Position, scripts: &Scripts) -> Option<Position> {
    let Some(edit) = edits.iter().rfind(|edit| edit.served.start <= served) else { return Some(served) };
    if served >= edit.served.end {
        return Some(served.counted_from(edit.served.end).placed_at(edit.original.end));
    }
    let Some(script) = edit.script else { return Some(edit.original.start) };
    Some(scripts[script].original_position(served.counted_from(edit.served.start))?.placed_at(edit.original.start))
}
