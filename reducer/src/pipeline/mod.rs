//! The stages of a reduction: replay, slice, search, simplify, verify, explain.

pub(crate) mod candidate;
mod first;
pub(crate) mod lanes;
mod narrow;
mod oracle;
mod prune;
mod simplify;
mod slice;
mod steadiness;
pub(crate) mod survey;
mod text;
mod trials;
mod verify;
mod waits;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use jstrace_replayer::{ChromeOptions, Error, Manner, Outcome};
use jstrace_slicer::Level;
use jstrace_sources::Sources;
use jstrace_trace::{Millis, Symptom, Trace};

use crate::explanation::{Evidence, explain};
use crate::report::{ReduceReport, Stage};
use crate::search::Rate;
use candidate::Candidate;
use lanes::with_lanes;
use narrow::{Narrowed, Start};
use oracle::{Guide, Pass};
use slice::Analysis;
use trials::{Shown, Trials};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// The slice guides the search, which does without it where it fails.
    Auto(Level),
    /// No script is instrumented.
    Search,
    /// The slice as it is, verified.
    Slice(Level),
}

#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub stage: &'static str,
    /// Of the best result so far.
    pub steps: usize,
    pub replays: usize,
}

#[derive(Debug)]
pub struct Reduction {
    pub report: ReduceReport,
    /// Absent where the symptom did not show.
    pub trace: Option<Trace>,
}

/// Setting `chrome.interrupt` ends the search, and the best result so far is verified and returned.
pub fn reduce(
    trace: &Trace,
    symptom: Symptom,
    strategy: Strategy,
    chrome: &ChromeOptions,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Reduction, Error> {
    with_lanes(trace, chrome, |lanes| {
        let trials = Trials::new(trace, lanes, symptom.pinned_to(&trace.errors), on_progress);
        let report = ReduceReport { warnings: trace.warnings.clone(), ..ReduceReport::default() };
        let mut pipeline = Pipeline { trace, strategy, trials, report, milestones: Vec::new(), evidence: None };
        let reduced = pipeline.find_result(chrome)?;
        if let Some(reduced) = reduced.as_ref().filter(|_| !pipeline.report.interrupted) {
            pipeline.stage("explain", |this| this.explain(reduced))?;
        }
        Ok(pipeline.finish(reduced))
    })
}

struct Pipeline<'a> {
    trace: &'a Trace,
    strategy: Strategy,
    trials: Trials<'a>,
    report: ReduceReport,
    /// What each stage left, to fall back on if a later result does not verify.
    milestones: Vec<(Candidate, Manner)>,
    /// For the explanation of the result that is being verified.
    evidence: Option<Evidence>,
}

impl Pipeline<'_> {
    fn stage<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let started = Instant::now();
        self.trials.stage = name;
        let result = work(self);
        let whole = (self.report.events.before, self.report.steps.before);
        let (events, steps) = self.trials.best.as_ref().map_or(whole, |best| (best.outcome.events, best.steps()));
        let seconds = (started.elapsed().as_secs_f64() * 1000.0).round() / 1000.0;
        self.report.stages.push(Stage { name, events, steps, seconds });
        result
    }

    fn find_result(&mut self, chrome: &ChromeOptions) -> Result<Option<Trace>, Error> {
        match self.cut() {
            Err(Error::Interrupted) if !self.milestones.is_empty() => {
                self.report.interrupted = true;
                self.milestones.extend(self.trials.best.clone().map(|best| (best.candidate, best.manner)));
                self.trials.stop_foreseen();
                chrome.interrupt.store(false, Ordering::Relaxed);
            }
            other => other?,
        }
        if self.milestones.is_empty() {
            return Ok(None);
        }
        let reduced = self.stage("verify", Self::verify)?;
        if reduced.is_none() && self.trials.allows_cheap_replays && !self.report.interrupted {
            self.trials.allows_cheap_replays = false;
            self.trials.forget();
            self.milestones.clear();
            self.report.warnings.clone_from(&self.trace.warnings);
            return self.find_result(chrome);
        }
        let unverified = "The symptom showed in one replay, but in none of those that were to verify it.";
        self.report.warnings.extend(reduced.is_none().then(|| unverified.into()));
        Ok(reduced)
    }

    fn finish(self, reduced: Option<Trace>) -> Reduction {
        let Self { trace, trials, mut report, .. } = self;
        let sources = Sources::of(trace);
        report.errors = report.errors.iter().map(|error| sources.original_error(error)).collect();
        report.warnings.extend(trials.flakiness.map(|Rate { shown, tried }| {
            format!("The symptom is flaky: it showed in {shown} of {tried} replays of the same steps.")
        }));
        (report.symptom, report.replays, report.reproduced) =
            (sources.describe(&trials.symptom), trials.replays, reduced.is_some());
        report.warnings.extend(BTreeSet::from_iter([sources.warnings(), report.explanation.warnings.clone()].concat()));
        Reduction { report, trace: reduced }
    }

    /// Leaves no milestone where the whole visit does not show the symptom.
    fn cut(&mut self) -> Result<(), Error> {
        let strategy = self.strategy;
        let (followed, full) = self.stage("replay", |this| {
            let followed = if matches!(strategy, Strategy::Auto(_)) { this.follow_in_full()? } else { None };
            let full = if followed.is_none() { this.replay_in_full()? } else { None };
            Ok((followed, full))
        })?;
        let found = match (strategy, followed, full) {
            (Strategy::Auto(level), Some((shown, followed)), _) => self.stage("slice", |this| {
                match this.take_guide(Analysis::new(shown, followed, level))? {
                    guided @ (_, Some(_)) => Ok(Some(guided)),
                    // Nothing has shown the symptom on the original scripts yet.
                    (_, None) => {
                        this.milestones.clear();
                        this.replay_in_full()?.map(|full| this.unguided(&full)).transpose()
                    }
                }
            })?,
            (_, _, None) => None,
            (Strategy::Auto(level), None, Some(full)) => self.stage("slice", |this| {
                let analysis = this.trials.analyse(&full, level)?;
                this.take_guide(analysis).map(Some)
            })?,
            (Strategy::Slice(level), _, Some(full)) => {
                return self.stage("slice", |this| this.keep_slice(&full, level));
            }
            (Strategy::Search, _, Some(full)) => return self.search(|this| this.unguided(&full)),
        };
        found.map_or(Ok(()), |found| self.search(|_| Ok(found)))
    }

    fn unguided(&mut self, full: &Shown) -> Result<(Start, Option<Guide>), Error> {
        Ok((Start::new(self.trials.find_manner(full)?), None))
    }

    fn take_guide(&mut self, mut analysis: Analysis) -> Result<(Start, Option<Guide>), Error> {
        let guide = self.trials.guide(&mut analysis)?;
        self.report.warnings.append(&mut analysis.warnings);
        self.report.slice = Some(analysis.report);
        Ok((analysis.start, guide))
    }

    fn search(&mut self, begin: impl FnOnce(&mut Self) -> Result<(Start, Option<Guide>), Error>) -> Result<(), Error> {
        let narrowed = self.stage("search", |this| {
            let (start, guide) = begin(this)?;
            this.trials.narrow(&start, guide.as_ref())
        })?;
        self.stage("simplify", |this| {
            let tries = this.trials.tries;
            this.simplify(narrowed.clone())?;
            if this.trials.tries > tries {
                // The search believed failures that may have been by chance.
                let (candidate, manner) = narrowed;
                let candidate = this.trials.search(&candidate, manner, Millis::INFINITY, Pass::Groups)?;
                this.simplify((candidate, manner))?;
            }
            Ok(())
        })
    }

    /// Nothing else may pass for the slice, so there is no earlier result to fall back on.
    fn keep_slice(&mut self, full: &Shown, level: Level) -> Result<(), Error> {
        self.milestones.clear();
        let mut analysis = self.trials.analyse(full, level)?;
        self.report.warnings.append(&mut analysis.warnings);
        let kept = self.trials.slice(&mut analysis)?;
        let Start { candidate, manner } = analysis.start;
        self.report.slice = Some(analysis.report);
        let Some(slice) = kept.map(|kept| candidate.keeping(&kept, Start::most_idle(manner))) else { return Ok(()) };
        let manner = Manner { describes: false, ..self.trials.best.as_ref().map_or(manner, |best| best.manner) };
        self.milestones.push((slice.clone(), manner));
        // The timers that fire while nothing else happens are the weakest of all dependences.
        if level == Level::Weak
            && let Some((described, _)) = self.describe(&slice, manner)?
        {
            self.fit_waits(described, Manner { accepts_stand_ins: false, ..manner })?;
        }
        Ok(())
    }

    fn fit_waits(&mut self, candidate: Candidate, manner: Manner) -> Result<(), Error> {
        if !manner.uses_readings {
            let candidate = self.trials.fit_waits(candidate, manner)?;
            self.milestones.push((candidate, Manner { patience: Manner::FAITHFUL.patience, ..manner }));
        }
        Ok(())
    }

    fn simplify(&mut self, (candidate, manner): Narrowed) -> Result<(), Error> {
        self.milestones.push((candidate.clone(), manner));
        // From here on the steps name the elements that they really act on.
        let Some((mut candidate, _)) = self.describe(&candidate, manner)? else { return Ok(()) };
        let manner = Manner { accepts_stand_ins: false, ..manner };
        candidate = self.trials.simplify(candidate, manner)?;
        self.milestones.push((candidate.clone(), manner));
        self.fit_waits(candidate, manner)
    }

    fn describe(&mut self, candidate: &Candidate, manner: Manner) -> Result<Option<(Candidate, Outcome)>, Error> {
        // Locators for a long, unfinished result would take long, and an export can find them later.
        let describes = !self.report.interrupted || manner.accepts_stand_ins;
        let shown = self.trials.shows(candidate, Manner { describes, ..manner })?;
        Ok(shown.map(|Shown { outcome, .. }| (candidate.as_made(&outcome), outcome)))
    }

    /// Its replays run beside the one that verifies.
    fn begin_explanation(&mut self, reduced: &Arc<Trace>) {
        if self.evidence.is_none() && self.strategy != Strategy::Search && !self.report.interrupted {
            let Trials { lanes, symptom, instrumenter, replays, .. } = &mut self.trials;
            self.evidence = Evidence::gather(reduced, symptom, instrumenter.take(), lanes);
            *replays += self.evidence.as_ref().map_or(0, |_| Evidence::REPLAYS);
        }
    }

    /// The result stands without it, so Ctrl-C only ends it.
    fn explain(&mut self, reduced: &Trace) -> Result<(), Error> {
        self.trials.report_progress(reduced.steps.len());
        self.begin_explanation(&Arc::new(reduced.clone()));
        match explain(reduced, &self.trials.symptom, self.evidence.take(), &self.trials.lanes) {
            Ok(explanation) => self.report.explanation = explanation,
            Err(Error::Interrupted) => {}
            Err(error) => return Err(error),
        }
        self.trials.replays += self.report.explanation.replays;
        Ok(())
    }
}
