//! Results go to standard output, and all else to standard error. A closed pipe ends neither in a panic.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use jstrace_replayer::Divergence;
use jstrace_trace::{PageError, printable};
use serde::Serialize;

const MOST_ERRORS_SHOWN: usize = 10;

/// One line. Text from a page cannot drive the terminal.
pub(crate) fn say(line: &str) {
    drop(writeln!(io::stdout(), "{}", printable(line)));
}

pub(crate) fn note(line: &str) {
    drop(writeln!(io::stderr(), "{}", printable(line)));
}

pub(crate) fn json(report: &impl Serialize) -> anyhow::Result<()> {
    drop(writeln!(io::stdout(), "{}", serde_json::to_string_pretty(report)?));
    Ok(())
}

/// One line that changes, with the time so far. It is hidden where standard error is no terminal.
pub(crate) fn spinner() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{spinner} {msg}, {elapsed}").unwrap_or_else(|_| ProgressStyle::default_spinner());
    let spinner = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(120));
    spinner
}

pub(crate) fn warnings(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
}

pub(crate) fn divergence(divergence: Option<&Divergence>) {
    if let Some(divergence) = divergence {
        say(&format!("The replay departed from the recording {divergence}."));
    }
}

/// Says what did show, where the symptom did not.
pub(crate) fn errors(errors: &[PageError]) {
    let mut distinct: Vec<&PageError> = Vec::new();
    errors.iter().for_each(|error| distinct.extend(Some(error).filter(|error| !distinct.contains(error))));
    say(if distinct.is_empty() {
        "The replay showed no uncaught error."
    } else {
        "The replay showed these uncaught errors:"
    });
    distinct.iter().take(MOST_ERRORS_SHOWN).for_each(|error| say(&format!("  {error}")));
    if distinct.len() > MOST_ERRORS_SHOWN {
        say(&format!("  and {} more", distinct.len() - MOST_ERRORS_SHOWN));
    }
}

/// Such as `1 step` and `4 steps`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A path as it can be pasted into a shell.
pub(crate) fn argument(path: &std::path::Path) -> String {
    let path = path.display().to_string();
    let is_plain = path.chars().all(|character| {
        character.is_alphanumeric() || "/._-".contains(character) || cfg!(windows) && "\\:".contains(character)
    });
    if is_plain { path } else { format!("'{}'", path.replace('\'', r"'\''")) }
}
