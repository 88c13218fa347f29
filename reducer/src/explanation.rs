//! What a reader needs beside the steps of a result: how the page looked, and how the steps depend on each other.

use jstrace_replayer::{ChromeOptions, Error, Picture, Plan, Replayer};
use jstrace_trace::{SourcePlace, Symptom, Trace};

#[derive(Debug, Default)]
pub struct Explanation {
    pub pictures: Vec<Picture>,
    pub dependences: Vec<Dependence>,
}

/// The events of `step` read what those of `on` wrote. Both are positions, from 0.
#[derive(Debug)]
pub struct Dependence {
    pub step: usize,
    pub on: usize,
    pub what: String,
    /// Absent where the browser itself wrote or read it.
    pub written_at: Option<SourcePlace>,
    pub read_at: Option<SourcePlace>,
}

/// Replays a reduced trace twice: as it is for the pictures, and instrumented for the dependences.
pub fn explain(trace: &Trace, symptom: &Symptom, chrome: &ChromeOptions) -> Result<Explanation, Error> {
    let mut replayer = Replayer::new(trace, chrome.clone());
    let plan = Plan::faithful(trace, Some(symptom));
    let mut pictured = plan;
    pictured.manner.takes_pictures = true;
    let pictures = replayer.replay(&pictured)?.pictures;

    let mut instrumenter = replayer.instrumenter(symptom);
    let graph = replayer.follow(&plan, &mut instrumenter)?.graph;
    let place_of = |site| {
        let place = instrumenter.place_of(site).filter(|place| !place.url.is_empty())?;
        Some(SourcePlace { url: place.url, line: place.line, column: place.column })
    };
    let dependences = graph.dependences().into_iter().map(|jstrace_slicer::Dependence { step, on, reason }| {
        let (written_at, read_at) = (place_of(reason.written_at), place_of(reason.read_at));
        Dependence { step, on, what: reason.what, written_at, read_at }
    });
    Ok(Explanation { pictures, dependences: dependences.collect() })
}
