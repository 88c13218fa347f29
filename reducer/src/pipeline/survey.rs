//! Measures the slicer on one trace: what each level keeps, and what the instrumented replay costs.

use std::time::Instant;

use jstrace_replayer::{ChromeOptions, Error, Manner, Outcome, Replayer};
use jstrace_slicer::Level;
use jstrace_trace::{Symptom, Trace};

use super::candidate::{Candidate, positions_made};
use super::lanes::with_lanes;
use super::narrow::Start;
use super::slice::Analysis;
use super::trials::Trials;
use super::{Strategy, reduce};
use crate::report::ReduceReport;

/// A slice seldom needs more.
const TIERS_ASKED_FOR: usize = 10;

/// What a replay of some steps came to.
#[derive(Debug, Clone, Copy)]
pub struct Kept {
    pub events: usize,
    pub steps: usize,
    pub reproduced: bool,
}

#[derive(Debug)]
pub struct Slices {
    pub all: Kept,
    /// `Handler`, `Js`, `CoarseDom`, `Dom`, and what Rules 1 and 2 alone leave of that.
    pub closures: [Kept; 5],
    /// As `--strategy slice --level weak` gives it.
    pub weak: Kept,
}

#[derive(Debug, Clone, Copy)]
pub struct Cost {
    pub steps: usize,
    pub seconds: f64,
    pub heap_bytes: u64,
}

#[derive(Debug)]
pub struct Overhead {
    pub plain: Cost,
    /// Its time includes rewriting the scripts, building the graph, and ranking the strongest steps.
    pub instrumented: Cost,
}

/// Nothing, where the trace does not show the symptom.
pub fn survey_slices(trace: &Trace, symptom: Symptom, chrome: &ChromeOptions) -> Result<Option<Slices>, Error> {
    let mut quietly = |_| {};
    with_lanes(trace, chrome, |lanes| slices_of(Trials::new(trace, lanes, symptom, &mut quietly), trace, chrome))
}

fn slices_of(mut trials: Trials, trace: &Trace, chrome: &ChromeOptions) -> Result<Option<Slices>, Error> {
    let Some(full) = trials.shows(&Candidate::of(trace), Manner::FAITHFUL)? else { return Ok(None) };
    let analysis = trials.analyse(&full, Level::Weak)?;
    let all = kept(&full.outcome);
    let mut closures = [all; 5];
    let levels = [Level::Handler, Level::Js, Level::CoarseDom, Level::Dom, Level::Weak];
    for (closure, level) in closures.iter_mut().zip(levels) {
        *closure = trials.replay_subset(&analysis, &analysis.closure(level))?;
    }
    let ReduceReport { events, steps, reproduced, .. } =
        reduce(trace, trials.symptom, Strategy::Slice(Level::Weak), chrome, &mut |_| {})?.report;
    Ok(Some(Slices { all, closures, weak: Kept { events: events.after, steps: steps.after, reproduced } }))
}

/// Replays the visit `rounds` times over in one page, as `reduce` does for its slice but to the end.
pub fn survey_overhead(
    trace: &Trace,
    symptom: Symptom,
    rounds: usize,
    chrome: &ChromeOptions,
) -> Result<Overhead, Error> {
    let mut replayer = Replayer::new(trace, chrome.clone());
    let once = Candidate::of(trace);
    let [cheapest, ..] = Start::manners(Manner::FAITHFUL);
    let manner = Manner { weighs_heap: true, is_brief: false, is_cheap: false, ..cheapest };
    // Starting Chrome belongs to neither.
    replayer.replay(&once.keeping(&[], 0.0).plan(&symptom, manner))?;
    let candidate = Candidate { steps: vec![once.steps.clone(); rounds].concat(), ..once };

    let cost = |started: Instant, outcome: &Outcome| Cost {
        steps: positions_made(&Outcome { shown_after: None, ..outcome.clone() }).len(),
        seconds: started.elapsed().as_secs_f64(),
        heap_bytes: outcome.heap_bytes,
    };
    let plain = cost(Instant::now(), &replayer.replay(&candidate.plan(&symptom, manner))?);
    let started = Instant::now();
    let mut instrumenter = replayer.instrumenter(&symptom);
    let followed = replayer.follow(&candidate.plan(&symptom, manner), &mut instrumenter)?;
    std::hint::black_box(followed.fault.map(|fault| followed.graph.tiers(fault).take(TIERS_ASKED_FOR).count()));
    Ok(Overhead { plain, instrumented: cost(started, &followed.outcome) })
}

impl Trials<'_> {
    fn replay_subset(&mut self, analysis: &Analysis, positions: &[usize]) -> Result<Kept, Error> {
        let Start { candidate, manner } = &analysis.start;
        Ok(kept(&self.run(&candidate.keeping(positions, Start::most_idle(*manner)), *manner)?))
    }
}

fn kept(outcome: &Outcome) -> Kept {
    Kept { events: outcome.events, steps: positions_made(outcome).len(), reproduced: outcome.shown_after.is_some() }
}
