//! What `replay` and `reduce` report. The fields are those of `--json`, and so are kept in later releases.

use jstrace_replayer::{Divergence, Fate, Outcome};
use jstrace_slicer::Level;
use jstrace_sources::Sources;
use jstrace_trace::{PageError, Symptom, Trace};
use serde::Serialize;

use crate::{Explanation, Verdict};

#[derive(Debug, Serialize)]
pub struct ReplayReport {
    pub reproduced: bool,
    /// In words; absent where there was none to look for.
    pub symptom: Option<String>,
    /// Only for a replay against another build.
    pub verdict: Option<Verdict>,
    pub steps: StepsRun,
    pub errors: Vec<PageError>,
    pub divergence: Option<Divergence>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct StepsRun {
    pub total: usize,
    pub ran: usize,
}

#[derive(Debug, Default, Serialize)]
pub struct ReduceReport {
    pub reproduced: bool,
    pub symptom: String,
    /// Every run of the page, of any kind.
    pub replays: usize,
    pub events: BeforeAfter,
    pub steps: BeforeAfter,
    pub stages: Vec<Stage>,
    /// Absent with `--strategy search`.
    pub slice: Option<SliceReport>,
    /// The steps that are left, in plain words.
    pub descriptions: Vec<String>,
    #[serde(flatten)]
    pub explanation: Explanation,
    /// The errors of the full replay, and where it left the recording.
    pub errors: Vec<PageError>,
    pub divergence: Option<Divergence>,
    pub warnings: Vec<String>,
    pub interrupted: bool,
}

#[derive(Debug, Default, Serialize)]
pub struct BeforeAfter {
    pub before: usize,
    pub after: usize,
}

#[derive(Debug, Serialize)]
pub struct SliceReport {
    pub level: Level,
    /// Their places in the trace, from 1.
    pub steps: Vec<usize>,
    /// Whether those steps showed the symptom, on the original scripts.
    pub reproduced: bool,
    /// The addresses of scripts that ran as they are.
    pub uninstrumented: Vec<String>,
}

/// What was left when a stage ended, and how long it took.
#[derive(Debug, Serialize)]
pub struct Stage {
    pub name: &'static str,
    pub events: usize,
    pub steps: usize,
    pub seconds: f64,
}

impl ReplayReport {
    pub fn new(trace: &Trace, symptom: Option<&Symptom>, outcome: Outcome, verdict: Option<Verdict>) -> Self {
        let ran = outcome.steps.iter().filter(|step| step.fate != Fate::Skipped).count();
        let sources = Sources::of(trace);
        // The trace's maps say nothing of another build's scripts.
        let original = |error: PageError| if verdict.is_some() { error } else { sources.original_error(&error) };
        Self {
            verdict,
            reproduced: outcome.shown_after.is_some(),
            symptom: symptom.map(|symptom| sources.describe(symptom)),
            steps: StepsRun { total: trace.steps.len(), ran },
            errors: outcome.errors.into_iter().map(original).collect(),
            divergence: outcome.divergence,
            warnings: [trace.warnings.clone(), outcome.warnings, sources.warnings()].concat(),
        }
    }
}
