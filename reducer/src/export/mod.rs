//! Turns a trace into a test or a bug report.

mod bug_report;
mod playwright;

use jstrace_replayer::{Approach, ChromeOptions, Error, Fate, Manner, Plan, Replayer};
use jstrace_trace::{Millis, Symptom, Trace};

pub use bug_report::{BugReport, browser_of};

use crate::pipeline::candidate::Candidate;

/// A test's own pace covers shorter pauses, so they are not written.
pub(crate) const SHORTEST_WAIT: Millis = 100.0;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error(transparent)]
    Replay(#[from] Error),
    #[error(
        "the trace cannot be exported, because its replay fails {0}. Run `jstrace reduce` on it, and export the result."
    )]
    Diverged(String),
}

/// A test that fails while `symptom` shows; without one, while any error is thrown.
/// A trace that `reduce` did not make has no locators, and is replayed once or twice to find them.
pub fn to_playwright(trace: &Trace, symptom: Option<&Symptom>, chrome: &ChromeOptions) -> Result<String, ExportError> {
    let is_located = trace.targets.iter().all(|target| !target.locator.is_empty())
        && trace.steps.iter().all(|step| step.approach.is_empty());
    if is_located {
        return Ok(playwright::write(trace, symptom));
    }
    Ok(playwright::write(&located(trace, symptom, chrome)?, symptom))
}

fn located(trace: &Trace, symptom: Option<&Symptom>, chrome: &ChromeOptions) -> Result<Trace, ExportError> {
    let mut replayer = Replayer::new(trace, chrome.clone());
    let mut replay = |candidate: &Candidate, manner| {
        replayer.replay(&Plan {
            steps: &candidate.steps,
            targets: &candidate.targets,
            tail: candidate.tail,
            symptom,
            manner,
        })
    };
    let describing = Manner { describes: true, ..Manner::FAITHFUL };
    let mut candidate = Candidate::of(trace);
    let mut outcome = replay(&candidate, Manner { approach: Approach::WhenNeeded, ..describing })?;
    let is_whole = outcome.divergence.is_none() && outcome.shown_after.is_some() == symptom.is_some();
    if !is_whole {
        outcome = replay(&candidate, Manner::FAITHFUL)?;
    }
    if !is_whole || outcome.steps.iter().any(|step| step.used_approach) {
        candidate = candidate.with_hovers(&outcome, false);
        outcome = replay(&candidate, describing)?;
    }
    let is_lost = |(made, step): (&jstrace_replayer::StepOutcome, &jstrace_trace::Step)| {
        made.fate == Fate::Skipped && step.id != jstrace_trace::UNRECORDED_STEP
    };
    if let Some(divergence) = outcome
        .divergence
        .as_ref()
        .filter(|_| outcome.has_hung || outcome.steps.iter().zip(&candidate.steps).any(is_lost))
    {
        return Err(ExportError::Diverged(divergence.to_string()));
    }
    outcome.shown_after = None;
    Ok(candidate.as_made(&outcome).into_trace(trace))
}
