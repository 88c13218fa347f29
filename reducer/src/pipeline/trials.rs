//! Replays candidates, and keeps the best that has shown the symptom.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use jstrace_replayer::{ChromeOptions, Error, Fate, Followed, Manner, Outcome, Replayer};
use jstrace_slicer::Instrumenter;
use jstrace_trace::{StepId, Symptom, Trace};

use super::Progress;
use super::candidate::{Candidate, positions_made};
use crate::search::Rate;

pub(super) struct Trials<'a> {
    pub(super) replayer: Replayer<'a>,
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
        chrome: ChromeOptions,
        symptom: Symptom,
        on_progress: &'a mut dyn FnMut(Progress),
    ) -> Self {
        Self {
            replayer: Replayer::new(trace, chrome),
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
        self.count_replay(candidate);
        self.replayer.replay(&candidate.plan(&self.symptom, manner))
    }

    pub(super) fn follow(
        &mut self,
        candidate: &Candidate,
        manner: Manner,
        instrumenter: &mut Instrumenter,
    ) -> Result<Followed, Error> {
        self.count_replay(candidate);
        self.replayer.follow(&candidate.plan(&self.symptom, manner), instrumenter)
    }

    fn count_replay(&mut self, candidate: &Candidate) {
        let steps = self.best.as_ref().map_or(candidate.steps.len(), Shown::steps);
        self.report_progress(steps);
        self.replays += 1;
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
        let best = self.best.as_ref().filter(|best| best.covers(candidate, manner));
        if let Some(best) = best.filter(|best| self.counts_as_shown(&best.outcome)) {
            return Ok(Verdict::Shown(best.outcome.clone()));
        }
        if self.failures.get(&self.key(candidate, manner)).is_some_and(|failures| *failures >= self.tries) {
            return Ok(Verdict::KnownToFail);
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
