//! Rewrites each text once, and gives it a range of sites.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Index;

use sha2::{Digest, Sha256};

use crate::places::{Lines, Position, Watched};
use crate::rewrite::{Goal, Hooks, Rewritten, rewrite, rewrite_calls};

/// The page keeps sites in signed 32-bit integers.
const SITE_LIMIT: usize = 1 << 31;

pub(super) type Fingerprint = [u8; 32];

pub(super) fn fingerprint(bytes: &[u8]) -> Fingerprint {
    Sha256::digest(bytes).into()
}

#[derive(Clone, Copy)]
pub(super) struct ScriptId(usize);

/// Where a text starts. Code that is made at run time has the default.
#[derive(Default)]
pub(super) struct Origin {
    pub(super) url: String,
    pub(super) start: Position,
}

pub(super) struct Script {
    pub(super) origin: Origin,
    pub(super) source: String,
    pub(super) rewritten: Rewritten,
    /// The site of its first byte.
    base: usize,
    rewritten_lines: OnceCell<Lines>,
}

#[derive(Default)]
pub(super) struct Scripts {
    pub(super) hooks: Hooks,
    /// In the order of their sites.
    all: Vec<Script>,
    /// By text, goal and watched line.
    known: HashMap<(Fingerprint, Goal, Option<Watched>), Result<ScriptId, String>>,
}

impl Scripts {
    /// The watched line counts from 0, within `source`. An error says why the text cannot be rewritten.
    pub(super) fn add(
        &mut self,
        source: &str,
        goal: Goal,
        watched: Option<Watched>,
        origin: Origin,
    ) -> Result<ScriptId, String> {
        // A page may run the text of one of its inline scripts again.
        if let Some(served) =
            self.all.iter().position(|script| script.rewritten.text == source && script.source != source)
        {
            return Ok(ScriptId(served));
        }
        let key = (fingerprint(source.as_bytes()), goal, watched);
        let id = match self.known.get(&key) {
            Some(known) => known.clone()?,
            None => {
                let added = self.append(source, goal, watched);
                self.known.entry(key).or_insert(added).clone()?
            }
        };
        if self[id].origin.url.is_empty() {
            self.all[id.0].origin = origin;
        }
        Ok(id)
    }

    /// The script that a site is in, and the offset there.
    pub(super) fn at(&self, site: u32) -> Option<(&Script, usize)> {
        let site = site as usize;
        let script = self.all[..self.all.partition_point(|script| script.base <= site)].last()?;
        Some((script, site - script.base)).filter(|(_, offset)| script.source.is_char_boundary(*offset))
    }

    fn append(&mut self, source: &str, goal: Goal, watched: Option<Watched>) -> Result<ScriptId, String> {
        // Site 0 means none, and the end of a text has a site too.
        let base = self.all.last().map_or(0, |last| last.base + last.source.len()) + 1;
        if base + source.len() >= SITE_LIMIT {
            return Err(format!("it comes after {} GB of other scripts", SITE_LIMIT >> 30));
        }
        let rewritten = match self.hooks {
            Hooks::Values => rewrite(source, goal, base as u32, watched)?,
            Hooks::Calls => rewrite_calls(source, goal, base as u32)?,
        };
        let (origin, rewritten_lines) = Default::default();
        self.all.push(Script { origin, source: source.into(), rewritten, base, rewritten_lines });
        Ok(ScriptId(self.all.len() - 1))
    }
}

impl Index<ScriptId> for Scripts {
    type Output = Script;

    fn index(&self, id: ScriptId) -> &Script {
        &self.all[id.0]
    }
}

impl Script {
    pub(super) fn position_of(&self, offset: usize) -> Position {
        self.rewritten.source_lines.position_of(offset)
    }

    pub(super) fn original_position(&self, served: Position) -> Option<Position> {
        let lines = self.rewritten_lines.get_or_init(|| Lines::of_script(&self.rewritten.text));
        Some(self.position_of(self.rewritten.map.original_of(lines.offset_of(served)?)))
    }
}
