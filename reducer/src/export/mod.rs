//! Turns a trace into a test, a flow or a bug report.

mod bug_report;
mod devtools;
mod html;
mod playwright;

use std::borrow::Cow;
use std::sync::Arc;

use jstrace_replayer::{Approach, ChromeOptions, Error, Fate, Manner, Picture, Plan, Replayer};
use jstrace_sources::Sources;
use jstrace_trace::{Millis, Symptom, Trace};

pub use bug_report::{BugReport, browser_of};

use crate::explanation::{Evidence, Explanation, explain, photograph};
use crate::pipeline::candidate::Candidate;
use crate::pipeline::lanes::with_lanes;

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

pub struct Export {
    pub text: String,
    /// What the format could not hold.
    pub warnings: Vec<String>,
}

/// A test that fails while `symptom` shows; without one, while any error is thrown.
pub fn to_playwright(trace: &Trace, symptom: Option<&Symptom>, chrome: &ChromeOptions) -> Result<Export, ExportError> {
    Ok(Export { text: playwright::write(&*with_locators(trace, symptom, chrome)?, symptom), warnings: Vec::new() })
}

pub fn to_devtools(trace: &Trace, symptom: Option<&Symptom>, chrome: &ChromeOptions) -> Result<Export, ExportError> {
    let trace = &*with_locators(trace, symptom, chrome)?;
    let mut plan = Plan::faithful(trace, None);
    plan.manner.describes = true;
    let outcome = Replayer::new(trace, chrome.clone()).replay(&plan)?;
    if let Some(divergence) = outcome.divergence.filter(|_| outcome.steps.len() < trace.steps.len()) {
        return Err(ExportError::Diverged(divergence.to_string()));
    }
    Ok(devtools::write(trace, &title_of(trace, symptom), symptom, &outcome.steps))
}

pub fn to_markdown(trace: &Trace, symptom: Option<&Symptom>, chrome: &ChromeOptions) -> Result<Export, ExportError> {
    let explanation = explained(trace, symptom, chrome)?;
    Ok(Export {
        text: with_report(trace, symptom, &explanation, |report| report.to_markdown()),
        warnings: explanation.warnings,
    })
}

pub fn to_html(trace: &Trace, symptom: Option<&Symptom>, chrome: &ChromeOptions) -> Result<Export, ExportError> {
    let (explanation, pictures) = (explained(trace, symptom, chrome)?, photograph(trace, symptom, chrome)?);
    Ok(Export { text: html_of(trace, symptom, &explanation, &pictures), warnings: explanation.warnings })
}

/// For a caller that has all its parts.
pub fn html_of(trace: &Trace, symptom: Option<&Symptom>, explanation: &Explanation, pictures: &[Picture]) -> String {
    with_report(trace, symptom, explanation, |report| html::write(report, explanation, pictures))
}

fn explained(trace: &Trace, symptom: Option<&Symptom>, chrome: &ChromeOptions) -> Result<Explanation, Error> {
    let Some(symptom) = symptom else { return Ok(Explanation::default()) };
    with_lanes(trace, chrome, |lanes| {
        explain(trace, symptom, Evidence::gather(&Arc::new(trace.clone()), symptom, None, &lanes), &lanes)
    })
}

fn with_report(
    trace: &Trace,
    symptom: Option<&Symptom>,
    explanation: &Explanation,
    write: impl FnOnce(&BugReport) -> String,
) -> String {
    write(&BugReport {
        symptom: &title_of(trace, symptom),
        url: &trace.url,
        steps: &trace.steps.iter().map(|step| step.describe(&trace.targets)).collect::<Vec<_>>(),
        notes: &explanation.causes.iter().map(|cause| cause.notes()).collect::<Vec<_>>(),
        recorded_steps: None,
        environment: &trace.environment,
        warnings: &[&trace.warnings[..], &explanation.warnings].concat(),
        link: None,
    })
}

fn title_of(trace: &Trace, symptom: Option<&Symptom>) -> String {
    symptom.map_or_else(|| format!("A visit to {}", trace.url), |symptom| Sources::of(trace).describe(symptom))
}

/// A trace that `reduce` did not make has no locators, and is replayed once or twice to find them.
fn with_locators<'t>(
    trace: &'t Trace,
    symptom: Option<&Symptom>,
    chrome: &ChromeOptions,
) -> Result<Cow<'t, Trace>, ExportError> {
    let is_located = trace.targets.iter().all(|target| !target.locator.is_empty())
        && trace.steps.iter().all(|step| step.approach.is_empty());
    Ok(if is_located { Cow::Borrowed(trace) } else { Cow::Owned(located(trace, symptom, chrome)?) })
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
