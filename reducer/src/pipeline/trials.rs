//! Replays candidates, and keeps the best that has shown the symptom.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use jstrace_replayer::{ChromeOptions, Error, Fate, Followed, Manner, Outcome, Replayer};
use jstrace_slicer::Instrumenter;
use jstrace_trace::{Millis, StepId, Symptom, Trace};

use super::Progress;
use super::candidate::{Candidate, positions_made};
use super::slice::Guide;
use crate::search::{self, Oracle, Persistent, Rate};

pub(super) struct Trials<'a> {
    pub(super) replayer: Replayer<'a>,
    pub(super) symptom: Symptom,
    /// The place of each step in the trace, from 1.
    pub(super) numbers: HashMap<StepId, usize>,
    pub(super) replays: usize,
    /// How often a candidate must fail to be believed.
    pub(super) tries: usize,
    /// Whether a replay that lacked an answer counts as a failure.
    pub(super) refuses_gaps: bool,
    pub(super) stage: &'static str,
    pub(super) best: Option<Shown>,
    /// The best that lacked no answer.
    pub(super) best_without_gaps: Option<Shown>,
    failures: HashMap<u64, usize>,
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
            refuses_gaps: false,
            stage: "",
            best: None,
            best_without_gaps: None,
            failures: HashMap::new(),
            on_progress,
        }
    }

    /// One replay, which changes nothing but the count.
    pub(super) fn run(&mut self, candidate: &Candidate, manner: Manner) -> Result<Outcome, Error> {
        self.count_replay(candidate);
        let t = std::time::Instant::now();
        let o = self.replayer.replay(&candidate.plan(&self.symptom, manner));
        if std::env::var_os("LOGR").is_some()
            && let Ok(o) = &o
        {
            eprintln!(
                "  {} {:?} {} {:.0?} made {} ev {} {}{}{}",
                self.stage,
                candidate
                    .steps
                    .iter()
                    .map(|s| self.numbers.get(&s.id).map_or(-1, |n| *n as i32 - 1))
                    .take(24)
                    .collect::<Vec<_>>(),
                o.shown_after.is_some(),
                t.elapsed(),
                positions_made(o).len(),
                o.events,
                if manner.describes { "D" } else { "" },
                if manner.accepts_stand_ins { "S" } else { "" },
                if manner.patience > 0.0 { "P" } else { "" }
            );
        }
        o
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
        (self.on_progress)(Progress { stage: self.stage, steps, replays: self.replays });
        self.replays += 1;
    }

    /// Whether the candidate shows the symptom, which then makes it the best.
    pub(super) fn shows(&mut self, candidate: &Candidate, manner: Manner) -> Result<Option<Shown>, Error> {
        (0..self.tries).find_map(|_| self.try_once(candidate, manner).transpose()).transpose()
    }

    pub(super) fn accept(&mut self, shown: Shown) -> Shown {
        if shown.outcome.gaps.is_empty() {
            self.best_without_gaps = Some(shown.clone());
        }
        self.best.insert(shown).clone()
    }

    pub(super) fn measure_rate(&mut self, candidate: &Candidate, manner: Manner) -> Result<Rate, Error> {
        search::measure(|| Ok(self.run(candidate, manner)?.shown_after.is_some()))
    }

    /// Runs a search over the steps of `from`, which must show the symptom.
    pub(super) fn search(
        &mut self,
        from: &Candidate,
        manner: Manner,
        most_idle: Millis,
        pass: Pass,
    ) -> Result<Candidate, Error> {
        let kept = self.search_positions(from, manner, most_idle, pass)?;
        Ok(kept.map_or_else(|| from.clone(), |kept| from.keeping(&kept, most_idle)))
    }

    /// Only `Pass::Widen` can come back with nothing.
    pub(super) fn search_positions(
        &mut self,
        from: &Candidate,
        manner: Manner,
        most_idle: Millis,
        pass: Pass,
    ) -> Result<Option<Vec<usize>>, Error> {
        let tries = self.tries;
        let mut oracle =
            Persistent { oracle: Subsets { trials: self, from, manner, most_idle, fewest: usize::MAX }, tries };
        let all = (0..from.steps.len()).collect();
        Ok(Some(match pass {
            Pass::Whole => search::narrow(from.steps.len(), &mut oracle)?,
            Pass::Chunks => search::drop_chunks(all, &mut oracle)?,
            Pass::Groups => search::drop_groups(all, &mut oracle)?,
            Pass::Widen { tiers, growth } => return search::widen(tiers, growth, &mut oracle),
            Pass::Guided(Guide { kept, order }) => search::drop_unlikely(kept.clone(), order, &mut oracle)?,
        }))
    }

    fn try_once(&mut self, candidate: &Candidate, manner: Manner) -> Result<Option<Shown>, Error> {
        let steps = format!("{:?}", (&candidate.steps, candidate.tail, self.refuses_gaps));
        let key = |manner: Manner| {
            let mut hasher = DefaultHasher::new();
            (&steps, format!("{manner:?}")).hash(&mut hasher);
            hasher.finish()
        };
        if self.failures.get(&key(manner)).is_some_and(|failures| *failures >= self.tries) {
            return Ok(None);
        }
        let outcome = self.run(candidate, manner)?;
        if outcome.shown_after.is_some() && (!self.refuses_gaps || outcome.gaps.is_empty()) {
            return Ok(Some(self.accept(Shown { candidate: candidate.clone(), manner, outcome })));
        }
        *self.failures.entry(key(manner)).or_default() += 1;
        // Stand-ins can change only a replay in which a step was skipped.
        if !manner.accepts_stand_ins && outcome.steps.iter().all(|step| step.fate != Fate::Skipped) {
            *self.failures.entry(key(Manner { accepts_stand_ins: true, ..manner })).or_default() += 1;
        }
        Ok(None)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Pass<'p> {
    /// The first, over a whole visit.
    Whole,
    Chunks,
    Groups,
    Widen {
        tiers: &'p [Vec<usize>],
        growth: f64,
    },
    /// Takes the place of `Whole` where a slice has shown the symptom.
    Guided(&'p Guide),
}

struct Subsets<'t, 'a> {
    trials: &'t mut Trials<'a>,
    from: &'t Candidate,
    manner: Manner,
    most_idle: Millis,
    /// The size of the smallest subset that has shown the symptom.
    fewest: usize,
}

impl Oracle for Subsets<'_, '_> {
    type Error = Error;

    fn test(&mut self, items: &[usize]) -> Result<Option<Vec<usize>>, Error> {
        let candidate = self.from.keeping(items, self.most_idle);
        let best = self.trials.best.clone();
        let Some(Shown { outcome, .. }) = self.trials.try_once(&candidate, self.manner)? else { return Ok(None) };
        let made: Vec<_> = positions_made(&outcome).into_iter().map(|position| items[position]).collect();
        // A search may take steps back in, to look for another way.
        if made.len() > self.fewest {
            self.trials.best = best;
        }
        self.fewest = self.fewest.min(made.len());
        // A step that was not made can still have mattered: by the pointer's way to it, or by time that would now be cut.
        let moved_pointer = |position: usize| {
            let step = outcome.steps.get(position);
            !candidate.steps[position].approach.is_empty()
                && step.map_or(position == outcome.steps.len(), |step| step.used_approach && step.fate == Fate::Skipped)
        };
        let smaller = self.from.keeping(&made, self.most_idle);
        let loses_time = smaller.length() < candidate.length() - 1.0;
        if made.len() < items.len() && (loses_time || (0..items.len()).any(moved_pointer)) {
            return Ok(Some(self.test(&made)?.unwrap_or_else(|| items.to_vec())));
        }
        Ok(Some(made))
    }
}
