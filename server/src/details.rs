//! All that a finished reduction has to show. It is stored as JSON, so a new field needs a default.

use jstrace_reducer::{Explanation, ReduceReport};
use jstrace_trace::{Environment, Trace, UNRECORDED_STEP};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A page that throws in a loop would make a long list that nobody reads.
const MOST_ERRORS: usize = 20;

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Details {
    /// The steps that are left. Empty if the symptom did not show, or if opening the page is enough.
    pub(crate) steps: Vec<KeptStep>,
    /// The number of the screenshot after the last step.
    pub(crate) last_screenshot: Option<usize>,
    /// Every step that was recorded.
    pub(crate) visit: Vec<RecordedStep>,
    /// The length of the visit, in milliseconds.
    pub(crate) duration: f64,
    /// The event dependence graph of the steps that are left.
    pub(crate) dependences: Vec<Dependence>,
    /// Such as `Chrome 156 on Linux x86_64`.
    pub(crate) browser: String,
    /// As the trace format has it.
    #[schema(value_type = Object)]
    pub(crate) environment: Environment,
    /// The distinct uncaught errors in the replay of the whole trace.
    pub(crate) errors: Vec<String>,
    /// Where that replay departed from the recording.
    pub(crate) divergence: Option<String>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct KeptStep {
    pub(crate) description: String,
    /// Its place in `visit`, from 1. Absent for a hover that was made from the pointer's way.
    pub(crate) recorded: Option<usize>,
    /// The number of the screenshot just before it.
    pub(crate) screenshot: Option<usize>,
    pub(crate) target: Option<Area>,
}

/// A part of a screenshot, in fractions of its width and height.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Area {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct RecordedStep {
    description: String,
    /// Milliseconds into the visit.
    at: f64,
    kept: bool,
}

/// The events of `step` read what those of `on` wrote. Both are places in `steps`, from 1.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Dependence {
    step: usize,
    on: usize,
    /// A variable, a property, `@attribute`, `.class`, `on:event`, or a few words.
    what: String,
    /// Such as `cart.js:41:7`. Absent where the browser itself wrote it.
    written_at: Option<String>,
    read_at: Option<String>,
}

impl Details {
    pub(crate) fn new(
        original: &Trace,
        reduced: Option<&Trace>,
        report: ReduceReport,
        explanation: &Explanation,
    ) -> Self {
        let kept = reduced.map_or(&[][..], |reduced| &reduced.steps);
        let picture_after = |steps| explanation.pictures.iter().find(|picture| picture.after == steps);
        let steps = kept.iter().zip(report.descriptions).enumerate().map(|(position, (step, description))| {
            let recorded = original.steps.iter().position(|other| other.id == step.id && step.id != UNRECORDED_STEP);
            let target = picture_after(position).and_then(|picture| picture.target);
            KeptStep {
                description,
                recorded: recorded.map(|position| position + 1),
                screenshot: picture_after(position).map(|picture| picture.after),
                target: target.map(|[left, top, width, height]| Area { left, top, width, height }),
            }
        });
        let steps: Vec<_> = steps.collect();

        let mut elapsed = 0.0;
        let visit = original.steps.iter().zip(1..).map(|(step, number)| {
            let at = (elapsed + step.lead()).round();
            elapsed += step.duration();
            let kept = steps.iter().any(|kept| kept.recorded == Some(number));
            RecordedStep { description: step.describe(&original.targets), at, kept }
        });
        let visit = visit.collect();

        let dependences = explanation.dependences.iter().map(|dependence| Dependence {
            step: dependence.step + 1,
            on: dependence.on + 1,
            what: dependence.what.clone(),
            written_at: dependence.written_at.as_ref().map(ToString::to_string),
            read_at: dependence.read_at.as_ref().map(ToString::to_string),
        });
        let mut errors = Vec::new();
        for error in report.errors.iter().map(ToString::to_string) {
            if errors.len() < MOST_ERRORS && !errors.contains(&error) {
                errors.push(error);
            }
        }
        Self {
            last_screenshot: picture_after(steps.len()).map(|picture| picture.after),
            steps,
            visit,
            duration: (elapsed + original.tail).round(),
            dependences: dependences.collect(),
            browser: jstrace_reducer::browser_of(&original.environment),
            environment: original.environment.clone(),
            errors,
            divergence: report.divergence.as_ref().map(ToString::to_string),
            warnings: report.warnings,
        }
    }
}
