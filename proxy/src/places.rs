//! Moves the place of an error from what was served back to the app's own text, which is what a trace holds.

use std::time::Instant;

use jstrace_trace::SourcePlace;
use lol_html::{RewriteStrSettings, element, rewrite_str};

use crate::cache::{Cache, Change};
use crate::injection::OWN_ATTRIBUTE;

/// A line and a column, from 1.
type Position = (u32, u32);

/// Nothing, where it cannot be told.
pub(crate) fn in_original(place: SourcePlace, cache: &Cache, visited: Instant) -> Option<SourcePlace> {
    let Some(cached) = cache.get(place.url.split('#').next()?, visited) else { return Some(place) };
    let (line, column) = match &cached.change {
        Change::None => return Some(place),
        Change::LineAdded => (place.line.checked_sub(1)?, place.column),
        Change::Rewritten(served) => moved((place.line, place.column), served, &cached.resource.body)?,
    };
    Some(SourcePlace { line, column, ..place })
}

/// Only start tags differ between the two, so a position keeps its distance from the end of the last before it.
fn moved(position: Position, served: &[u8], original: &[u8]) -> Option<Position> {
    let (from, to) =
        tag_ends(served)?.into_iter().zip(tag_ends(original)?).take_while(|(end, _)| *end <= position).last()?;
    Some(if position.0 == from.0 {
        (to.0, to.1 + position.1 - from.1)
    } else {
        (to.0 + position.0 - from.0, position.1)
    })
}

fn tag_ends(page: &[u8]) -> Option<Vec<Position>> {
    let page = String::from_utf8_lossy(page);
    let (mut ends, mut position, mut offset) = (Vec::new(), (1, 1), 0);
    let settings =
        RewriteStrSettings::new().with_strict(false).append_element_content_handler(element!("*", |element| {
            let end = element.source_location().bytes().end;
            for unit in page[std::mem::replace(&mut offset, end)..end].encode_utf16() {
                position = if unit == u16::from(b'\n') { (position.0 + 1, 1) } else { (position.0, position.1 + 1) };
            }
            ends.extend((!element.has_attribute(OWN_ATTRIBUTE)).then_some(position));
            Ok(())
        }));
    rewrite_str(&page, settings).ok()?;
    Some(ends)
}
