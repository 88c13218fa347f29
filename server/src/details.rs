//! All that a finished reduction has to show. It is stored as JSON, so a new field needs a default.

use jstrace_analyzer::{Certainty, Warning};
use jstrace_reducer::{Cause, ReduceReport};
use jstrace_replayer::Picture;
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
    pub(crate) thrown_at: Option<Place>,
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
    /// What else can fail in the handlers that the steps run, as `jstrace check` finds it.
    #[serde(default)]
    pub(crate) risks: Vec<Risk>,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Risk {
    message: String,
    /// Whether it fails whenever it is reached.
    definite: bool,
    place: Place,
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
    /// The app's own, in the order in which they ran.
    handlers: Vec<Handler>,
    /// Why the step is needed.
    reason: Option<String>,
    /// The places that `reason` names.
    written_at: Option<Place>,
    read_at: Option<Place>,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Handler {
    event: String,
    name: String,
    source: Place,
}

/// In the original file, where there is a source map.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Place {
    file: String,
    line: u32,
    column: u32,
    /// The lines around it. Empty where the file's text is not known.
    lines: Vec<String>,
    first_line: u32,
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

/// What `on` is needed for: `step` read what it wrote. Both are places in `steps`, from 1.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Dependence {
    step: usize,
    on: usize,
    /// The variable, the property or the part of the page, in a few words.
    what: String,
    /// Absent where the browser itself wrote it.
    written_at: Option<Place>,
    read_at: Option<Place>,
}

impl Details {
    pub(crate) fn new(original: &Trace, reduced: Option<&Trace>, report: ReduceReport, pictures: &[Picture]) -> Self {
        let causes = &report.explanation.causes;
        let kept = reduced.map_or(&[][..], |reduced| &reduced.steps);
        let picture_after = |steps| pictures.iter().find(|picture| picture.after == steps);
        let steps = kept.iter().zip(report.descriptions).enumerate().map(|(position, (step, description))| {
            let recorded = original.steps.iter().position(|other| other.id == step.id && step.id != UNRECORDED_STEP);
            let target = picture_after(position).and_then(|picture| picture.target);
            KeptStep {
                description,
                handlers: causes
                    .get(position)
                    .into_iter()
                    .flat_map(|cause| &cause.handlers)
                    .map(Handler::from)
                    .collect(),
                written_at: causes.get(position).and_then(|cause| cause.written_at.as_ref()).map(Place::from),
                read_at: causes.get(position).and_then(|cause| cause.read_at.as_ref()).map(Place::from),
                reason: causes.get(position).map(|cause| cause.reason.clone()),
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

        let dependences =
            causes.iter().zip(1..).filter_map(|(Cause { what, written_at, read_by, read_at, .. }, on)| {
                let [written_at, read_at] = [written_at, read_at].map(|place| place.as_ref().map(Place::from));
                Some(Dependence { step: (*read_by)?, on, what: what.clone()?, written_at, read_at })
            });
        let mut errors = Vec::new();
        for error in report.errors.iter().map(ToString::to_string) {
            if errors.len() < MOST_ERRORS && !errors.contains(&error) {
                errors.push(error);
            }
        }
        Self {
            thrown_at: report.explanation.thrown_at.as_ref().map(Place::from),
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
            risks: Vec::new(),
        }
    }

    /// The symptom's own line is no other risk.
    pub(crate) fn with_risks(self, warnings: Vec<Warning>) -> Self {
        let risk = |Warning { place, certainty, message, excerpt, .. }| {
            let (first_line, lines) = excerpt.unwrap_or((place.line, Vec::new()));
            let place = Place { file: place.file, line: place.line, column: place.column, lines, first_line };
            Risk { message, definite: certainty == Certainty::Definite, place }
        };
        let is_other = |risk: &Risk| {
            self.thrown_at.as_ref().is_none_or(|it| (&it.file, it.line) != (&risk.place.file, risk.place.line))
        };
        Self { risks: warnings.into_iter().map(risk).filter(is_other).take(MOST_ERRORS).collect(), ..self }
    }
}

impl KeptStep {
    /// As `jstrace reduce` prints them.
    pub(crate) fn notes(&self) -> Vec<String> {
        let note = |Handler { event, name, source }: &Handler| {
            format!("Handler of {event}: {name} ({}:{})", source.file, source.line)
        };
        self.handlers.iter().map(note).chain(self.reason.clone()).collect()
    }
}

impl From<&jstrace_reducer::Handler> for Handler {
    fn from(handler: &jstrace_reducer::Handler) -> Self {
        Self { event: handler.event.clone(), name: handler.name.clone(), source: (&handler.source).into() }
    }
}

impl From<&jstrace_reducer::Place> for Place {
    fn from(place: &jstrace_reducer::Place) -> Self {
        let (lines, first_line) =
            place.excerpt.clone().map_or((Vec::new(), place.line), |excerpt| (excerpt.lines, excerpt.first_line));
        Self { file: place.file.clone(), line: place.line, column: place.column, lines, first_line }
    }
}
