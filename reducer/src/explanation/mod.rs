//! Why the steps of a result show its symptom.

mod choosing;
mod evidence;
mod wording;

use jstrace_replayer::{ChromeOptions, Error, Fate, Followed, Manner, Outcome, Picture, Plan, Replayer};
use jstrace_sources::{Excerpt, Sources, short_path};
use jstrace_trace::{Millis, SourcePlace, Symptom, Trace};
use serde::Serialize;

use crate::pipeline::candidate::Candidate;
use crate::pipeline::lanes::Lanes;
use choosing::Link;
pub(crate) use evidence::Evidence;

/// Each costs a replay. A result with more steps that the graph cannot explain is no short one.
const MOST_LEFT_OUT: usize = 12;

/// The serialized fields are those of `reduce --json`.
#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Explanation {
    pub thrown_at: Option<Place>,
    /// One for each step.
    pub causes: Vec<Cause>,
    /// Besides those of the evidence.
    #[serde(skip)]
    pub replays: usize,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Cause {
    /// The app's own, in the order in which they ran.
    pub handlers: Vec<Handler>,
    /// Why the step is needed, in a sentence.
    pub reason: String,
    /// The name of what it wrote for another step.
    #[serde(skip)]
    pub what: Option<String>,
    pub written_at: Option<Place>,
    /// That step, from 1.
    pub read_by: Option<usize>,
    pub read_at: Option<Place>,
}

#[derive(Debug, Serialize)]
pub struct Handler {
    pub event: String,
    pub name: String,
    pub source: Place,
}

/// In the original file, where there is a source map.
#[derive(Debug, Clone, Serialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
    #[serde(skip)]
    pub excerpt: Option<Excerpt>,
}

/// Without evidence, each reason is what happens when its step is left out.
/// `lanes` are those of `trace`, or of the trace that it was reduced from.
pub(crate) fn explain(
    trace: &Trace,
    symptom: &Symptom,
    evidence: Option<Evidence>,
    lanes: &Lanes,
) -> Result<Explanation, Error> {
    let sources = Sources::of(trace);
    let thrown = symptom.error().or_else(|| trace.errors.iter().find(|error| symptom.is_shown_by(error)));
    let thrown_at = thrown.and_then(|error| error.place.as_ref()).map(|place| Place::of(place, &sources));
    let mut explanation = Explanation { thrown_at, ..Explanation::default() };

    let (mut links, mut last, mut handlers) = (Vec::new(), None, Vec::new());
    if let Some(Evidence { following, watching }) = evidence {
        let (Followed { graph, fault, .. }, instrumenter) = following.wait()?;
        handlers = watching.wait()?;
        if let Some(fault) = fault {
            (links, last) = (choosing::best_links(graph.causes(fault), &instrumenter, &sources), graph.step_at(fault));
        }
    }
    let (whole, mut left_out) = (Candidate::of(trace), 0);
    for position in 0..trace.steps.len() {
        let cause = match links.iter().find(|link| link.cause.step == position) {
            _ if last == Some(position) => Cause::saying(wording::ending(symptom, explanation.thrown_at.as_ref())),
            Some(link) => Cause::of(link, symptom, &sources),
            None if left_out == MOST_LEFT_OUT => Cause::saying("No reason was looked for.".into()),
            None => {
                left_out += 1;
                let others: Vec<_> = (0..whole.steps.len()).filter(|other| *other != position).collect();
                let candidate = whole.keeping(&others, Millis::INFINITY);
                let manner =
                    Manner { uses_readings: !trace.entropy.readings.is_empty(), is_cheap: true, ..Manner::FAITHFUL };
                let symptom = symptom.clone();
                let outcome = lanes.start(move |replayer| replayer.replay(&candidate.plan(&symptom, manner))).wait()?;
                Cause::saying(wording::absence(first_skipped(&outcome, &others), &outcome))
            }
        };
        let own = handlers.get(position).into_iter().flatten().map(|handler| Handler::of(handler, &sources));
        explanation.causes.push(Cause { handlers: own.collect(), ..cause });
    }
    explanation.replays = left_out;
    explanation.warnings = sources.warnings();
    Ok(explanation)
}

/// The page before each step, and at the end.
pub fn photograph(trace: &Trace, symptom: Option<&Symptom>, chrome: &ChromeOptions) -> Result<Vec<Picture>, Error> {
    let mut plan = Plan::faithful(trace, symptom);
    plan.manner.takes_pictures = true;
    Ok(Replayer::new(trace, chrome.clone()).replay(&plan)?.pictures)
}

fn first_skipped(outcome: &Outcome, positions: &[usize]) -> Option<usize> {
    outcome.steps.iter().zip(positions).find(|(step, _)| step.fate == Fate::Skipped).map(|(_, position)| *position)
}

impl Cause {
    /// The lines that stand under its step in a report.
    pub fn notes(&self) -> Vec<String> {
        self.handlers.iter().map(|handler| format!("Handler of {handler}")).chain([self.reason.clone()]).collect()
    }

    fn saying(reason: String) -> Self {
        Self { reason, ..Self::default() }
    }

    fn of(link: &Link, symptom: &Symptom, sources: &Sources) -> Self {
        let [written_at, read_at] =
            [&link.written_at, &link.read_at].map(|place| Some(Place::of(place.as_ref()?, sources)));
        Self {
            handlers: Vec::new(),
            reason: wording::link(link, written_at.as_ref(), read_at.as_ref(), symptom),
            what: Some(wording::subject(link)),
            read_by: link.cause.read_by.map(|position| position + 1),
            written_at,
            read_at,
        }
    }
}

impl Handler {
    fn of(handler: &jstrace_handlers::Handler, sources: &Sources) -> Self {
        let SourcePlace { url, line, column } = &handler.source;
        let excerpt = sources.text(url).and_then(|text| Excerpt::around(text, &handler.source));
        let source = Place { file: short_path(url).into(), line: *line, column: *column, excerpt };
        Self { event: handler.event.clone(), name: handler.name.clone(), source }
    }
}

impl Place {
    fn of(generated: &SourcePlace, sources: &Sources) -> Self {
        let SourcePlace { url, line, column } = sources.original(generated);
        Self { file: short_path(&url).into(), line, column, excerpt: sources.excerpt(generated) }
    }

    /// Its own line.
    pub fn code(&self) -> Option<String> {
        self.excerpt.as_ref()?.line(self.line).map(|line| line.trim().replace('\t', " "))
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl std::fmt::Display for Handler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {} ({})", self.event, self.name, self.source)
    }
}
