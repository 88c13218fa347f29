//! Searches a live app for uncaught errors, and hands each over as its shortest steps and a failing test.

mod budget;
mod chains;
mod coverage;
mod exploration;
mod findings;
mod knowledge;
mod moves;
mod observing;
mod pairs;
mod relation;
mod search;
#[cfg(test)]
mod tests;
mod tree;
mod walk;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use jstrace_replayer::Made;
use serde::Serialize;
use url::Url;

pub use coverage::Statements;
pub use exploration::explore;
pub use findings::Finding;

#[derive(Debug, Clone)]
pub struct Options {
    pub url: Url,
    /// A folder, which is made if need be.
    pub output: PathBuf,
    /// For all of the work.
    pub budget: Duration,
    pub seed: u64,
    /// The most moves in a sequence.
    pub depth: Option<usize>,
    /// CSS selectors of elements to leave alone.
    pub avoid: Vec<String>,
    pub guidance: Guidance,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Guidance {
    /// Coverage, and dependences to prune and to extend along.
    Dependences,
    /// Coverage alone: the paper's baseline.
    Coverage,
    /// None: the benchmark's baseline.
    RandomClicks,
}

/// The fields are those of `--json`, and so are kept in later releases.
#[derive(Debug, Default, Serialize)]
pub struct Report {
    pub errors: Vec<Finding>,
    /// The distinct ones. A run of ten moves is ten sequences.
    pub sequences: usize,
    pub pruned: usize,
    /// The part of `statements` that ran, from 0 to 1.
    pub coverage: f64,
    pub statements: Statements,
    /// Whether every sequence was run or pruned.
    pub complete: bool,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub sequences: usize,
    pub statements: Statements,
    pub errors: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum ExploreError {
    #[error(transparent)]
    Browser(#[from] jstrace_replayer::Error),
    #[error(transparent)]
    Write(#[from] jstrace_trace::WriteError),
    #[error("{}: the folder could not be made: {cause}.", path.display())]
    Folder { path: PathBuf, cause: io::Error },
    #[error("--avoid {0}: this is no CSS selector.")]
    BadSelector(String),
    #[error("{url} leads to {other}, and explore stays on one origin. Give the address at which the app is.")]
    Elsewhere { url: Url, other: String },
    #[error("{url} answered with the status {status}. Check the address.")]
    Status { url: Url, status: u16 },
}

fn in_words(made: &[Made]) -> String {
    if made.is_empty() {
        return "loading the page".into();
    }
    Vec::from_iter(made.iter().map(|made| made.intent.to_string())).join("; ")
}
