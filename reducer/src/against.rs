//! Replays a trace on another build of its app, to see whether a fix works.

use std::cell::RefCell;

use jstrace_collector::Build;
use jstrace_replayer::{Fate, Outcome, Plan, Replayer};
use jstrace_trace::{PageError, Symptom, Trace};
use serde::Serialize;
use url::Url;

/// A minifier gives other names with each build, and V8 puts them in its messages.
const LONGEST_MINIFIED_NAME: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Gone,
    StillThere,
    /// The symptom did not show, but that proves nothing.
    StepCannotBeMade,
}

#[derive(Debug, thiserror::Error)]
pub enum AgainstError {
    #[error("--against: {0}. Check the address, and that the build is being served.")]
    Build(String),
    #[error("--against cannot look for a line, because lines move from build to build. Give --error or --when.")]
    Line,
    #[error(transparent)]
    Replay(#[from] jstrace_replayer::Error),
}

/// Pages, scripts and styles come from `address`, and all data from the trace.
pub fn replay_against<'a>(
    mut replayer: Replayer<'a>,
    trace: &Trace,
    plan: Plan,
    symptom: &Symptom,
    address: &Url,
) -> Result<(Outcome, Verdict), AgainstError> {
    if matches!(symptom, Symptom::Reaches { .. }) {
        return Err(AgainstError::Line);
    }
    let recorded = Url::parse(&trace.url).map_err(|cause| AgainstError::Build(cause.to_string()))?;
    let mut build = Build::reach(&recorded, address).map_err(AgainstError::Build)?;
    let failure = std::rc::Rc::new(RefCell::new(None));
    let noted = failure.clone();
    replayer.hooks.files = Some(Box::new(move |url| build.file(url)?.map_err(|cause| noted.replace(Some(cause))).ok()));

    let is_condition = matches!(symptom, Symptom::When { .. });
    let mut outcome = replayer.replay(&Plan { symptom: is_condition.then_some(symptom), ..plan })?;
    // The trace's own file has then stood in, and the verdict would be about a mixture.
    failure.take().map_or(Ok(()), |cause| Err(AgainstError::Build(cause)))?;
    if outcome.errors.iter().any(|error| is_same_in_any_build(symptom, error)) {
        outcome.shown_after = Some(outcome.steps.len());
    }
    let is_whole = !outcome.has_hung && outcome.steps.iter().all(|step| step.fate != Fate::Skipped);
    let verdict = match outcome.shown_after {
        Some(_) => Verdict::StillThere,
        None if is_whole => Verdict::Gone,
        None => Verdict::StepCannotBeMade,
    };
    Ok((outcome, verdict))
}

/// Its place is of no use in another build.
fn is_same_in_any_build(symptom: &Symptom, thrown: &PageError) -> bool {
    let long_words = |message: &'_ str| {
        let words = message.split(|character: char| !character.is_alphanumeric() && !"_$".contains(character));
        words.filter(|word| word.len() > LONGEST_MINIFIED_NAME).map(String::from).collect::<Vec<_>>()
    };
    let is_like =
        |error: &PageError| error.name == thrown.name && long_words(&error.message) == long_words(&thrown.message);
    let has_text = matches!(symptom, Symptom::Error { text, .. } if thrown.headline().contains(text));
    has_text || symptom.error().is_some_and(is_like)
}
