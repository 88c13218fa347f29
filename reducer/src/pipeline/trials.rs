//! Replays candidates, and keeps the best that has shown the symptom.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use jstrace_replayer::{Error, Fate, Followed, Manner, Outcome, Replayer};
use jstrace_slicer::Instrumenter;
use jstrace_trace::{StepId, Symptom, Trace};

use super::Progress;
use super::candidate::{Candidate, positions_made};
use super::lanes::{Lanes, Pending};
use crate::search::Rate;

pub(super) struct Trials<'a> {
    pub(super) lanes: Lanes<'a>,
    /// Replays that were begun before they were asked for.
    ahead: Vec<(Try, Pending<Result<Outcome, Error>>)>,
    /// It holds the rewritten scripts, once there has been an instrumented replay.
    pub(super) instrumenter: Option<Instrumenter>,
    pub(super) allows_cheap_replays: bool,
    pub(super) symptom: Symptom,
    /// The place of each step in the trace, from 1.
    pub(super) numbers: HashMap<StepId, usize>,
    pub(super) replays: usize,
    /// How often a candidate must fail to be believed.
    pub(super) tries: usize,
    /// Present where the symptom has been found flaky.
    pub(super) flakiness: Option<Rate>,
    /// Steps that are taken for steady, with their samples so far, for as long as their variants show the symptom too.
    pub(super) presumed_steady: Option<(Shown, Rate)>,
    /// The steps on which the symptom depends most. They are not tried as part of a group.
    pub(super) strongest: Vec<StepId>,
    /// Whether a replay that lacked an answer counts as a failure.
    pub(super) refuses_gaps: bool,
    pub(super) stage: &'static str,
    pub(super) best: Option<Shown>,
    /// The best that lacked no answer.
    pub(super) best_without_gaps: Option<Shown>,
    failures: HashMap<u64, usize>,
    /// The trials that have been survived.
    pub(super) survivals: HashSet<u64>,
    on_progress: &'a mut dyn FnMut(Progress),
}

/// A key, and whether the replay describes its steps.
type Try = (u64, bool);

/// A candidate, and the replay in which it showed the symptom.
#[derive(Clone)]
pub(super) struct Shown {
    pub(super) candidate: Candidate,
    pub(super) manner: Manner,
    pub(super) outcome: Outcome,
}

impl Shown {
    pub(super) fn steps(&self) -> usize {
        positions_made(&self.outcome).len()
    }

    /// Whether a replay of these steps in this manner would tell nothing new.
    pub(super) fn covers(&self, candidate: &Candidate, manner: Manner) -> bool {
        let is_all_made = self.outcome.steps.iter().all(|step| step.fate == Fate::Made);
        let accepts_stand_ins = if is_all_made { self.manner.accepts_stand_ins } else { manner.accepts_stand_ins };
        self.candidate.is_like(candidate)
            && self.manner
                == Manner { accepts_stand_ins, describes: manner.describes || self.manner.describes, ..manner }
    }
}

pub(super) enum Verdict {
    Shown(Outcome),
    Failed(Outcome),
    KnownToFail,
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        trace: &'a Trace,
        lanes: Lanes<'a>,
        symptom: Symptom,
        on_progress: &'a mut dyn FnMut(Progress),
    ) -> Self {
        Self {
            lanes,
            ahead: Vec::new(),
            instrumenter: None,
            allows_cheap_replays: true,
            symptom,
            numbers: trace.steps.iter().map(|step| step.id).zip(1..).collect(),
            replays: 0,
            tries: 1,
            flakiness: None,
            presumed_steady: None,
            strongest: Vec::new(),
            refuses_gaps: false,
            stage: "",
            best: None,
            best_without_gaps: None,
            failures: HashMap::new(),
            survivals: HashSet::new(),
            on_progress,
        }
    }

    /// One replay, which changes nothing but the count.
    pub(super) fn run(&mut self, candidate: &Candidate, manner: Manner) -> Result<Outcome, Error> {
        let trial = (self.key(candidate, manner), manner.describes);
        match self.ahead.iter().position(|(other, _)| *other == trial) {
            Some(position) => self.ahead.remove(position).1.wait(),
            None => self.start_replay(candidate.clone(), manner).wait(),
        }
    }

    /// Gives the lanes the tries that are likely to come next, in order, and stops those that no longer are.
    pub(super) fn foresee(&mut self, upcoming: impl Iterator<Item = (Candidate, Manner)>) {
        if self.lanes.count() == 1 {
            return;
        }
        let unknown = upcoming.filter(|(candidate, manner)| self.recall(candidate, *manner).is_none());
        let keyed =
            unknown.map(|(candidate, manner)| ((self.key(&candidate, manner), manner.describes), candidate, manner));
        let wanted = Vec::from_iter(keyed.take(self.lanes.count()));
        self.ahead.retain(|(trial, _)| wanted.iter().any(|(other, ..)| other == trial));
        for (trial, candidate, manner) in wanted {
            if self.ahead.iter().all(|(other, _)| *other != trial) {
                let pending = self.start_replay(candidate, manner);
                self.ahead.push((trial, pending));
            }
        }
    }

    /// Has the first lane load the page, while another is busy with the whole visit.
    pub(super) fn warm_up(&mut self, whole: &Candidate, manner: Manner) {
        let idle = Candidate { tail: 0.0, ..whole.keeping(&[], 0.0) };
        self.foresee([(idle, manner)].into_iter());
    }

    /// Goes on to the end, so that the outcome has all that the steps ask of the trace.
    pub(super) fn thorough(&self, manner: Manner) -> Manner {
        Manner { is_brief: manner.is_brief && matches!(self.symptom, Symptom::When { .. }), ..manner }
    }

    pub(super) fn stop_foreseen(&mut self) {
        self.ahead.clear();
    }

    /// For when what replays have shown so far no longer holds.
    pub(super) fn forget(&mut self) {
        self.stop_foreseen();
        self.failures.clear();
        self.survivals.clear();
        (self.best, self.best_without_gaps, self.presumed_steady) = (None, None, None);
    }

    pub(super) fn follow(&mut self, candidate: &Candidate, mut manner: Manner) -> Result<Followed, Error> {
        manner.is_cheap &= self.allows_cheap_replays;
        let (candidate, symptom, known) = (candidate.clone(), self.symptom.clone(), self.instrumenter.take());
        let pending = self.start(candidate.steps.len(), move |replayer| {
            let mut instrumenter = known.unwrap_or_else(|| replayer.instrumenter(&symptom));
            (replayer.follow(&candidate.plan(&symptom, manner), &mut instrumenter), instrumenter)
        });
        let (followed, instrumenter) = pending.wait();
        self.instrumenter = Some(instrumenter);
        followed
    }

    fn start_replay(&mut self, candidate: Candidate, mut manner: Manner) -> Pending<Result<Outcome, Error>> {
        manner.is_cheap &= self.allows_cheap_replays;
        let symptom = self.symptom.clone();
        self.start(candidate.steps.len(), move |replayer| replayer.replay(&candidate.plan(&symptom, manner)))
    }

    /// Begins one replay of this many steps, and counts it.
    pub(super) fn start<T: Send + 'a>(
        &mut self,
        steps: usize,
        replay: impl FnOnce(&mut Replayer<'a>) -> T + Send + 'a,
    ) -> Pending<T> {
        self.report_progress(self.best.as_ref().map_or(steps, Shown::steps));
        self.replays += 1;
        self.lanes.start(replay)
    }

    pub(super) fn report_progress(&mut self, steps: usize) {
        (self.on_progress)(Progress { stage: self.stage, steps, replays: self.replays });
    }

    /// Whether the candidate shows the symptom, which then makes it the best.
    pub(super) fn shows(&mut self, candidate: &Candidate, manner: Manner) -> Result<Option<Shown>, Error> {
        for _ in 0..self.tries {
            if let Verdict::Shown(outcome) = self.try_once(candidate, manner)? {
                return Ok(Some(Shown { candidate: candidate.clone(), manner, outcome }));
            }
        }
        if self.turns_out_flaky()? { self.shows(candidate, manner) } else { Ok(None) }
    }

    pub(super) fn accept(&mut self, shown: Shown) -> Shown {
        if shown.outcome.gaps.is_empty() {
            self.best_without_gaps = Some(shown.clone());
        }
        self.best.insert(shown).clone()
    }

    pub(super) fn try_once(&mut self, candidate: &Candidate, manner: Manner) -> Result<Verdict, Error> {
        if let Some(verdict) = self.recall(candidate, manner) {
            return Ok(verdict);
        }
        let outcome = self.run(candidate, manner)?;
        if self.counts_as_shown(&outcome) {
            return Ok(Verdict::Shown(self.accept(Shown { candidate: candidate.clone(), manner, outcome }).outcome));
        }
        self.note_failure(candidate, manner);
        // Stand-ins can change only a replay in which a step was skipped.
        if !manner.accepts_stand_ins && outcome.steps.iter().all(|step| step.fate != Fate::Skipped) {
            self.note_failure(candidate, Manner { accepts_stand_ins: true, ..manner });
        }
        Ok(Verdict::Failed(outcome))
    }

    pub(super) fn recall(&self, candidate: &Candidate, manner: Manner) -> Option<Verdict> {
        let best = self.best.as_ref().filter(|best| best.covers(candidate, manner));
        if let Some(best) = best.filter(|best| self.counts_as_shown(&best.outcome)) {
            return Some(Verdict::Shown(best.outcome.clone()));
        }
        let failures = self.failures.get(&self.key(candidate, manner));
        failures.is_some_and(|failures| *failures >= self.tries).then_some(Verdict::KnownToFail)
    }

    pub(super) fn note_failure(&mut self, candidate: &Candidate, manner: Manner) {
        *self.failures.entry(self.key(candidate, manner)).or_default() += 1;
    }

    pub(super) fn counts_as_shown(&self, outcome: &Outcome) -> bool {
        outcome.shown_after.is_some() && (!self.refuses_gaps || outcome.gaps.is_empty())
    }

    pub(super) fn key(&self, candidate: &Candidate, manner: Manner) -> u64 {
        let mut hasher = DefaultHasher::new();
        let manner = Manner { describes: false, ..manner };
        (candidate.text(), format!("{manner:?}"), self.refuses_gaps).hash(&mut hasher);
        hasher.finish()
    }
}
