//! Records each distinct error in real time, reduces it, and writes its trace and its test.

use std::path::PathBuf;

use jstrace_reducer::{Level, Strategy, reduce, to_playwright};
use jstrace_replayer::{ChromeOptions, Error, Made, record_moves};
use jstrace_sources::Sources;
use jstrace_trace::{Millis, PageError, SourcePlace, Symptom, write_atomically, write_trace};
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::{ExploreError, Options};

/// An error may need what the server held at the time, so a later sequence gets another chance.
const MOST_ATTEMPTS: usize = 3;
/// A message can quote what was typed, and so have no end of forms.
const MOST_AT_A_PLACE: usize = 3;
const WORDS_IN_A_NAME: usize = 6;

#[derive(Debug, Serialize)]
pub struct Finding {
    pub message: String,
    /// In the original file.
    pub place: Option<SourcePlace>,
    pub steps: usize,
    pub descriptions: Vec<String>,
    pub trace: PathBuf,
    pub test: Option<PathBuf>,
    /// From the start until it was first thrown.
    pub seconds: f64,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) confirmed: Vec<Finding>,
    seen: Vec<Seen>,
}

struct Seen {
    error: PageError,
    /// In words, the moves after which it was first thrown.
    after: String,
    seconds: f64,
    attempts: usize,
    is_confirmed: bool,
}

/// An error, and what led to it.
pub(crate) struct Sighting<'s> {
    pub(crate) error: &'s PageError,
    pub(crate) visit: (Millis, &'s [Made]),
    pub(crate) seconds: f64,
}

impl Findings {
    /// Returns the position of an error that is worth an attempt to confirm it.
    pub(crate) fn note(&mut self, &Sighting { error, visit: (_, made), seconds }: &Sighting) -> Option<usize> {
        let known = self.seen.iter().position(|seen| is_alike(&seen.error, error));
        let at_its_place = self.seen.iter().filter(|seen| error.place.is_some() && is_at_place(&seen.error, error));
        if known.is_none() && at_its_place.count() < MOST_AT_A_PLACE {
            let after = crate::in_words(made);
            self.seen.push(Seen { error: error.clone(), after, seconds, attempts: 0, is_confirmed: false });
            return Some(self.seen.len() - 1);
        }
        known.filter(|known| !self.seen[*known].is_confirmed && self.seen[*known].attempts < MOST_ATTEMPTS)
    }

    pub(crate) fn confirm(
        &mut self,
        (position, sighting): (usize, &Sighting),
        options: &Options,
        chrome: &ChromeOptions,
        warnings: &mut Vec<String>,
    ) -> Result<(), ExploreError> {
        self.seen[position].attempts += 1;
        let trace = match record_moves(chrome, &options.url, sighting.visit, &options.avoid) {
            Ok((trace, _)) => trace,
            Err(Error::Unresponsive(_) | Error::CannotOpen { .. }) => return Ok(()),
            Err(error) => return Err(error.into()),
        };
        let Some(error) = trace.errors.iter().find(|error| is_alike(error, sighting.error)) else { return Ok(()) };
        let symptom = Symptom::SameError { error: error.clone() };
        let reduction = reduce(&trace, symptom.clone(), Strategy::Auto(Level::Weak), chrome, &mut |_| {})?;
        let Some(reduced) = reduction.trace else { return Ok(()) };

        let path = options.output.join(name_of(error)).with_extension("json");
        write_trace(&path, &reduced)?;
        let test = match to_playwright(&reduced, Some(&symptom), chrome) {
            Ok(export) => Some((path.with_extension("spec.ts"), export.text)),
            Err(cause) => {
                warnings.push(format!("{} has no test: {cause}.", path.display()));
                None
            }
        };
        test.as_ref().map_or(Ok(()), |(path, text)| write_atomically(path, text.as_bytes()))?;
        if reduction.report.interrupted {
            warnings.push(format!("{} is not yet at its shortest. Run `jstrace reduce` on it.", path.display()));
        }
        self.seen[position].is_confirmed = true;
        self.confirmed.push(Finding {
            message: error.headline(),
            place: Sources::of(&trace).original_error(error).place,
            steps: reduced.steps.len(),
            descriptions: reduction.report.descriptions,
            trace: path,
            test: test.map(|(path, _)| path),
            seconds: self.seen[position].seconds,
        });
        Ok(())
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        self.seen.iter().filter(|seen| !seen.is_confirmed).map(|Seen { error, after, .. }| {
            format!("{error} was thrown, but could not be recorded and verified. It came after: {after}.")
        })
    }
}

fn is_at_place(one: &PageError, other: &PageError) -> bool {
    let key = |error: &PageError| error.place.as_ref().map(|at| (at.script().to_owned(), at.line, at.column));
    one.name == other.name && key(one) == key(other)
}

/// Words with digits in a message are counts, times and ids.
fn is_alike(one: &PageError, other: &PageError) -> bool {
    is_at_place(one, other) && words_of(one).eq(words_of(other))
}

fn words_of(error: &PageError) -> impl Iterator<Item = &str> {
    let words = error.message.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty() && !word.contains(char::is_numeric))
}

/// The same in a later run, whose files then replace no other error's.
fn name_of(error: &PageError) -> String {
    let words = Vec::from_iter(words_of(error));
    let place = error.place.as_ref().map(ToString::to_string);
    let digest = Sha256::digest(format!("{} {words:?} {place:?}", error.name));
    let plain = words.iter().filter(|word| word.is_ascii() && word.len() <= 20).take(WORDS_IN_A_NAME);
    let stem = String::from_iter(plain.map(|word| format!("{}-", word.to_ascii_lowercase())));
    format!("{stem}{:02x}{:02x}{:02x}", digest[0], digest[1], digest[2])
}
