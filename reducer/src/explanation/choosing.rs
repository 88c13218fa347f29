//! Of all that a step wrote for others, the one thing that a developer is best helped by.

use std::collections::BTreeMap;

use jstrace_slicer::{Cause, Instrumenter, Naming, Way};
use jstrace_sources::Sources;
use jstrace_trace::SourcePlace;

/// Added to the distance from the fault. A library's write is told only where the app's own are much further away.
const WRITTEN_IN_LIBRARY: u32 = 250;
const READ_IN_LIBRARY: u32 = 30;
const NAMELESS: u32 = 120;
const LONGEST_MINIFIED_NAME: usize = 2;

pub(super) struct Link {
    pub(super) cause: Cause,
    /// As in the original source.
    pub(super) name: String,
    /// Generated places.
    pub(super) written_at: Option<SourcePlace>,
    pub(super) read_at: Option<SourcePlace>,
}

/// At most one for each step.
pub(super) fn best_links(causes: Vec<Cause>, instrumenter: &Instrumenter, sources: &Sources) -> Vec<Link> {
    let place_of = |site| {
        let place = instrumenter.place_of(site).filter(|place| site != 0 && !place.url.is_empty())?;
        Some(SourcePlace { url: place.url, line: place.line, column: place.column })
    };
    let mut best: BTreeMap<usize, (u32, Link)> = BTreeMap::new();
    let is_listener = |cause: &Cause| cause.naming == Naming::Usual && cause.what.starts_with("on:");
    // That a step acts near what another changed says too little. Leaving the step out says more.
    for cause in causes.into_iter().filter(|cause| cause.way != Way::Setting || is_listener(cause)) {
        let (written_at, read_at) = (place_of(cause.written_at), place_of(cause.read_at));
        let is_word = cause.what.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '$' | '#'));
        let is_minified = cause.what.len() <= LONGEST_MINIFIED_NAME && is_word && cause.naming != Naming::SetMember;
        let original = written_at.as_ref().filter(|_| is_minified).and_then(|place| sources.name_at(place));
        let name = original.unwrap_or_else(|| cause.what.clone());

        let cost_in_library = |place: &Option<SourcePlace>, cost| {
            if place.as_ref().is_some_and(|place| sources.is_library(place)) { cost } else { 0 }
        };
        let is_nameless = name.len() <= LONGEST_MINIFIED_NAME || written_at.is_some() && name.contains(' ');
        let cost = cause.distance.saturating_add(
            cost_in_library(&written_at, WRITTEN_IN_LIBRARY)
                + cost_in_library(&read_at, READ_IN_LIBRARY)
                + if is_nameless { NAMELESS } else { 0 },
        );
        if best.get(&cause.step).is_none_or(|(least, _)| cost < *least) {
            best.insert(cause.step, (cost, Link { cause, name, written_at, read_at }));
        }
    }
    best.into_values().map(|(_, link)| link).collect()
}
