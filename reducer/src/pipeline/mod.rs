//! The stages of a reduction: replay, slice, search, simplify, verify, explain.

pub(crate) mod candidate;
mod narrow;
mod oracle;
mod simplify;
mod slice;
mod steadiness;
pub(crate) mod survey;
mod trials;
mod waits;

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;
use std::time::Instant;

use jstrace_replayer::{ChromeOptions, Error, Manner};
use jstrace_slicer::Level;
use jstrace_sources::Sources;
use jstrace_trace::{Millis, Symptom, Trace};

use crate::explanation::explain;
use crate::report::{BeforeAfter, ReduceReport, Stage};
use crate::search::Rate;
use candidate::Candidate;
use narrow::{Narrowed, Start};
use oracle::Pass;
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
    let trials = Trials::new(trace, chrome.clone(), symptom.pinned_to(&trace.errors), on_progress);
    let report = ReduceReport { warnings: trace.warnings.clone(), ..ReduceReport::default() };
    let mut pipeline = Pipeline { trace, trials, report, milestones: Vec::new() };

    let mut reduced = None;
    if let Some(full) = pipeline.stage("replay", Pipeline::replay_in_full)? {
        match pipeline.cut(&full, strategy) {
            Err(Error::Interrupted) => {
                pipeline.report.interrupted = true;
                chrome.interrupt.store(false, Ordering::Relaxed);
                pipeline.milestones.extend(pipeline.trials.best.clone().map(|best| (best.candidate, best.manner)));
            }
            other => other?,
        }
        if !pipeline.milestones.is_empty() {
            reduced = pipeline.stage("verify", Pipeline::verify)?;
        }
    }
    if let Some(reduced) = reduced.as_ref().filter(|_| !pipeline.report.interrupted) {
        pipeline.stage("explain", |this| this.explain(reduced, strategy, chrome))?;
    }
    let Pipeline { trials, mut report, .. } = pipeline;
    let sources = Sources::of(trace);
    report.errors = report.errors.iter().map(|error| sources.original_error(error)).collect();
    report.warnings.extend(trials.flakiness.map(|Rate { shown, tried }| {
        format!("The symptom is flaky: it showed in {shown} of {tried} replays of the same steps.")
    }));
    (report.symptom, report.replays, report.reproduced) =
        (sources.describe(&trials.symptom), trials.replays, reduced.is_some());
    report.warnings.extend(BTreeSet::from_iter([sources.warnings(), report.explanation.warnings.clone()].concat()));
    Ok(Reduction { report, trace: reduced })
}

struct Pipeline<'a> {
    trace: &'a Trace,
    trials: Trials<'a>,
    report: ReduceReport,
    /// What each stage left, to fall back on if a later result does not verify.
    milestones: Vec<(Candidate, Manner)>,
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

    fn replay_in_full(&mut self) -> Result<Option<Shown>, Error> {
        let candidate = Candidate::of(self.trace);
        let faithful = Manner::FAITHFUL;
        // The later two give a flaky symptom more chances, and a page that differs from the recording more room.
        for (attempt, manner) in
            [faithful, Manner { accepts_stand_ins: true, ..faithful }, Manner { uses_readings: false, ..faithful }]
                .into_iter()
                .enumerate()
        {
            let outcome = self.trials.run(&candidate, manner)?;
            if attempt == 0 {
                let (events, steps) = (outcome.events, candidate.steps.len());
                self.report.events = BeforeAfter { before: events, after: events };
                self.report.steps = BeforeAfter { before: steps, after: steps };
                (self.report.errors, self.report.divergence) = (outcome.errors.clone(), outcome.divergence.clone());
                self.report.warnings.extend(outcome.warnings.iter().filter(|_| outcome.shown_after.is_none()).cloned());
            }
            if outcome.shown_after.is_some() {
                self.trials.symptom = self.trials.symptom.clone().pinned_to(&outcome.errors);
                self.milestones.push((candidate.clone(), manner));
                return Ok(Some(self.trials.accept(Shown { candidate, manner, outcome })));
            }
            if outcome.has_hung {
                break;
            }
        }
        Ok(None)
    }

    fn cut(&mut self, full: &Shown, strategy: Strategy) -> Result<(), Error> {
        let (start, guide) = match strategy {
            Strategy::Slice(level) => return self.stage("slice", |this| this.keep_slice(full, level)),
            Strategy::Search => (None, None),
            Strategy::Auto(level) => self.stage("slice", |this| {
                let mut analysis = this.trials.analyse(full, level, &mut this.report.warnings)?;
                let guide = this.trials.guide(&mut analysis)?;
                this.report.slice = Some(analysis.report);
                Ok((Some(analysis.start), guide))
            })?,
        };
        let narrowed = self.stage("search", |this| {
            let start = start.map_or_else(|| this.trials.find_manner(full).map(Start::new), Ok)?;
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
        let mut analysis = self.trials.analyse(full, level, &mut self.report.warnings)?;
        let kept = self.trials.slice(&mut analysis)?;
        let Start { candidate, manner } = analysis.start;
        self.report.slice = Some(analysis.report);
        let Some(slice) = kept.map(|kept| candidate.keeping(&kept, Start::most_idle(manner))) else { return Ok(()) };
        let manner = Manner { describes: false, ..self.trials.best.as_ref().map_or(manner, |best| best.manner) };
        self.milestones.push((slice.clone(), manner));
        // The timers that fire while nothing else happens are the weakest of all dependences.
        if level == Level::Weak
            && let Some(described) = self.describe(&slice, manner)?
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
        let Some(mut candidate) = self.describe(&candidate, manner)? else { return Ok(()) };
        let manner = Manner { accepts_stand_ins: false, ..manner };
        candidate = self.trials.simplify(candidate, manner)?;
        self.milestones.push((candidate.clone(), manner));
        self.fit_waits(candidate, manner)
    }

    fn describe(&mut self, candidate: &Candidate, manner: Manner) -> Result<Option<Candidate>, Error> {
        // Locators for a long, unfinished result would take long, and an export can find them later.
        let describes = !self.report.interrupted || manner.accepts_stand_ins;
        let shown = self.trials.shows(candidate, Manner { describes, ..manner })?;
        Ok(shown.map(|shown| candidate.as_made(&shown.outcome)))
    }

    /// The result stands without it, so Ctrl-C only ends it.
    fn explain(&mut self, reduced: &Trace, strategy: Strategy, chrome: &ChromeOptions) -> Result<(), Error> {
        self.trials.report_progress(reduced.steps.len());
        match explain(reduced, &self.trials.symptom, strategy != Strategy::Search, chrome) {
            Ok(explanation) => self.report.explanation = explanation,
            Err(Error::Interrupted) => {}
            Err(error) => return Err(error),
        }
        self.trials.replays += self.report.explanation.replays;
        Ok(())
    }

    /// Replays the result just as `jstrace replay` will, in a fresh context.
    fn verify(&mut self) -> Result<Option<Trace>, Error> {
        while let Some((candidate, manner)) = self.milestones.pop() {
            let Some(described) = self.describe(&candidate, manner)? else { continue };
            let faithful = Manner { uses_readings: manner.uses_readings, ..Manner::FAITHFUL };
            let Some(Shown { outcome, .. }) = self.trials.shows(&described, faithful)? else { continue };

            let hangs_on_doubts = !outcome.doubts.is_empty() && self.trials.hangs_on_doubts(&described, faithful)?;
            let doubts = outcome.doubts.iter().filter(|_| hangs_on_doubts).chain(&outcome.mended).chain(&outcome.gaps);
            self.report.warnings.extend(
                doubts
                    .map(|doubt| format!("The result is in doubt until its export has run on the live app: {doubt}.")),
            );

            let mut trace = described.into_trace(self.trace);
            (trace.symptom, trace.errors) = (Some(self.trials.symptom.clone()), outcome.errors);
            if !manner.uses_readings {
                trace.entropy.readings.clear();
            }
            (self.report.events.after, self.report.steps.after) = (outcome.events, trace.steps.len());
            self.report.descriptions = trace.steps.iter().map(|step| step.describe(&trace.targets)).collect();
            return Ok(Some(trace));
        }
        self.report
            .warnings
            .push("The symptom showed in one replay, but in none of those that were to verify it.".into());
        Ok(None)
    }
}
