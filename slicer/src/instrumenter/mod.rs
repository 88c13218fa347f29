//! Rewrites the scripts of one trace as they are served, and remembers where each came from.

mod calls;
mod digests;
mod edits;
mod encodings;
mod headers;
mod made;
mod markup;
mod pages;
mod questions;
mod responses;
mod scripts;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use encoding_rs::Encoding;

pub use calls::Function;
pub use questions::Question;

use crate::places::{Place, Position, Watched};
use digests::Digests;
use edits::Edit;
use responses::Response;
use scripts::{Fingerprint, Origin, Scripts};

/// Instruments what a replay is served. It does no I/O.
pub struct Instrumenter {
    /// The scripts of the trace, by URL.
    recorded: Vec<(String, Vec<u8>)>,
    scripts: Scripts,
    /// By the original bytes and the watched line. A digest may have promised these, so they never change.
    responses: HashMap<(Fingerprint, Option<Watched>), Response>,
    digests: Digests,
    /// The content security policies of all headers so far.
    policies: HashSet<String>,
    /// The URLs of their scripts.
    worklets: HashSet<String>,
    /// How the latest text served for each URL differs from its original.
    edits: HashMap<String, Vec<Edit>>,
    watched: Option<(String, Watched)>,
    /// Of the latest page. A script that names no encoding is read in that of its page.
    page_encoding: &'static Encoding,
    uninstrumented: Vec<Uninstrumented>,
}

/// A script that runs as it is. One that was made at run time has the URL of its page.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Uninstrumented {
    pub url: String,
    pub cause: String,
}

impl Instrumenter {
    /// Takes every script of the trace with its URL, since a page may hold the digest of one that is yet to be served.
    pub fn new(scripts: Vec<(String, Vec<u8>)>) -> Self {
        Self {
            recorded: scripts,
            scripts: Scripts::default(),
            responses: HashMap::new(),
            digests: Digests::default(),
            policies: HashSet::new(),
            worklets: HashSet::new(),
            edits: HashMap::new(),
            watched: None,
            page_encoding: encoding_rs::WINDOWS_1252,
            uninstrumented: Vec::new(),
        }
    }

    /// Has the statements that start on a line call the `reached` hook. `address` is the URL of a script or a page,
    /// without query or fragment.
    pub fn watch(&mut self, address: &str, watched: Watched) {
        self.watched = Some((address.into(), watched));
    }

    /// A text that is served at several places has the first of them.
    pub fn place_of(&self, site: u32) -> Option<Place> {
        let (script, offset) = self.scripts.at(site)?;
        let Origin { url, start } = &script.origin;
        Some(script.position_of(offset).placed_at(*start).at(url))
    }

    /// Maps a place in a served script or page back. Absent where nothing was served, or nothing is at that place.
    pub fn original_place(&self, served: &Place) -> Option<Place> {
        let edits = self.edits.get(before(&served.url, &['#']))?;
        Some(edits::original_position(edits, Position::of(served), &self.scripts)?.at(&served.url))
    }

    /// The scripts that cannot be parsed, are past a limit, or may not be changed.
    pub fn uninstrumented(&self) -> Vec<Uninstrumented> {
        self.uninstrumented.clone()
    }

    /// Counts from 0.
    fn watched_line(&self, url: &str) -> Option<Watched> {
        self.watched.as_ref().filter(|(address, _)| address == before(url, &['?', '#'])).map(|(_, line)| *line)
    }

    fn note_edits(&mut self, url: &str, edits: Vec<Edit>) {
        self.edits.insert(before(url, &['#']).into(), edits);
    }

    fn note_uninstrumented(&mut self, url: &str, cause: String) {
        let script = Uninstrumented { url: url.into(), cause };
        if !self.uninstrumented.contains(&script) {
            self.uninstrumented.push(script);
        }
    }
}

fn before<'u>(url: &'u str, marks: &[char]) -> &'u str {
    url.split_once(marks).map_or(url, |(start, _)| start)
}
