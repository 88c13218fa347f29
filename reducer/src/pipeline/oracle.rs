//! Lets the searches, which know only positions, test subsets of a candidate's steps.

use std::collections::HashMap;

use jstrace_replayer::{Error, Fate, Manner, Outcome};
use jstrace_trace::Millis;

use super::candidate::{Candidate, positions_made};
use super::steadiness::MOST_STEPS_PRESUMED_STEADY;
use super::trials::{Trials, Verdict};
use crate::search::{self, Oracle, Persistent, Widened};

/// Among more steps than this, a stand-in leads a search astray.
const MOST_STEPS_FOR_STAND_INS: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Pass<'p> {
    /// The first, over a whole visit.
    Whole,
    /// Takes the place of `Whole` where a slice has shown the symptom.
    Guided(&'p Guide),
    Chunks,
    Groups,
}

/// Fewer steps that show the symptom.
pub(super) struct Guide {
    kept: Vec<usize>,
    /// For each of them, from 0 for the likeliest to be needed.
    ranks: Vec<usize>,
    too_few: usize,
}

impl Guide {
    pub(super) fn new(Widened { order, too_few, shown }: Widened) -> Option<Self> {
        let (kept, ranks) = (shown?, HashMap::<_, _>::from_iter(order.into_iter().zip(0..)));
        Some(Self { ranks: kept.iter().map(|step| ranks[step]).collect(), kept, too_few })
    }
}

pub(super) struct Subsets<'t, 'a> {
    trials: &'t mut Trials<'a>,
    from: &'t Candidate,
    manner: Manner,
    most_idle: Millis,
    /// Whether the manner is to suit the size of each subset.
    pub(super) are_slices: bool,
    /// The size of the smallest subset that has shown the symptom.
    fewest: usize,
}

impl<'a> Trials<'a> {
    /// Runs a search over the steps of `from`, which must show the symptom.
    pub(super) fn search(
        &mut self,
        from: &Candidate,
        manner: Manner,
        most_idle: Millis,
        pass: Pass,
    ) -> Result<Candidate, Error> {
        // Cut to the slice first: then the steps have the same times as in the last pass, which need not test them again.
        let (from, most_idle) = match pass {
            Pass::Guided(guide) => (&from.keeping(&guide.kept, most_idle), Millis::INFINITY),
            _ => (from, most_idle),
        };
        let likely =
            Vec::from_iter((0..from.steps.len()).filter(|position| self.strongest.contains(&from.steps[*position].id)));
        let oracle = &mut self.oracle(from, manner, most_idle);
        oracle.oracle.are_slices = matches!(pass, Pass::Guided(_));
        let all = (0..from.steps.len()).collect();
        let kept = match pass {
            Pass::Whole => search::narrow(from.steps.len(), oracle)?,
            Pass::Guided(guide) => search::drop_unlikely(&guide.ranks, guide.too_few, oracle)?,
            Pass::Chunks => search::drop_chunks(all, oracle)?,
            Pass::Groups => search::drop_groups(all, &likely, oracle)?,
        };
        Ok(from.keeping(&kept, most_idle))
    }

    pub(super) fn oracle<'t>(
        &'t mut self,
        from: &'t Candidate,
        manner: Manner,
        most_idle: Millis,
    ) -> Persistent<Subsets<'t, 'a>> {
        let tries = self.tries;
        Persistent {
            oracle: Subsets { trials: self, from, manner, most_idle, are_slices: false, fewest: usize::MAX },
            tries,
        }
    }
}

impl Oracle for Subsets<'_, '_> {
    type Error = Error;

    fn test(&mut self, items: &[usize]) -> Result<Option<Vec<usize>>, Error> {
        let candidate = self.from.keeping(items, self.most_idle);
        let best = self.trials.best.clone();
        let manner = for_subset(self.manner, self.are_slices, items.len());
        let (outcome, has_shown) = match self.trials.try_once(&candidate, manner)? {
            Verdict::Shown(outcome) => (outcome, true),
            Verdict::Failed(outcome) => (outcome, false),
            Verdict::KnownToFail => return Ok(None),
        };
        let made: Vec<_> = positions_made(&outcome).into_iter().map(|position| items[position]).collect();
        let smaller = self.from.keeping(&made, self.most_idle);
        let is_alike = made.len() == items.len() || !skipped_steps_mattered(&candidate, &smaller, &outcome);
        if !has_shown {
            if is_alike && made.len() < items.len() && !outcome.has_hung {
                self.trials.note_failure(&smaller, manner);
            }
            return Ok(None);
        }
        // A search may take steps back in, to look for another way.
        if made.len() > self.fewest {
            self.trials.best = best;
        }
        self.fewest = self.fewest.min(made.len());
        Ok(Some(if is_alike { made } else { self.test(&made)?.unwrap_or_else(|| items.to_vec()) }))
    }

    fn foresee(&mut self, upcoming: impl Iterator<Item = Vec<usize>>) {
        let Self { from, manner, most_idle, are_slices, .. } = *self;
        self.trials.foresee(
            upcoming.map(|items| (from.keeping(&items, most_idle), for_subset(manner, are_slices, items.len()))),
        );
    }
}

/// The manner for this many steps. A row that a slice adds is seldom in the same place as in the whole visit,
/// and a short one may be the result, which must be described.
fn for_subset(manner: Manner, is_slice: bool, steps: usize) -> Manner {
    if !is_slice {
        return manner;
    }
    let accepts_stand_ins = manner.accepts_stand_ins || steps <= MOST_STEPS_FOR_STAND_INS;
    Manner { accepts_stand_ins, describes: steps <= MOST_STEPS_PRESUMED_STEADY, ..manner }
}

/// A step that was not made can still have mattered: by the pointer's way to it, or by time that would now be cut.
fn skipped_steps_mattered(candidate: &Candidate, without: &Candidate, outcome: &Outcome) -> bool {
    let moved_pointer = |position: usize| {
        let step = outcome.steps.get(position);
        !candidate.steps[position].approach.is_empty()
            && step.map_or(position == outcome.steps.len(), |step| step.used_approach && step.fate == Fate::Skipped)
    };
    without.length() < candidate.length() - 1.0 || (0..candidate.steps.len()).any(moved_pointer)
}
