//! Chooses among recorded things that look alike, by where the replay stands.

use std::collections::HashSet;

use jstrace_trace::{StepId, UNRECORDED_STEP};

/// Which steps a replay has, and which of them it is at.
pub(crate) struct Progress {
    kept: HashSet<StepId>,
    current: Option<StepId>,
    /// No step has been left out so far, so things come in their recorded order.
    is_whole: bool,
}

impl Progress {
    pub(crate) fn new(kept: impl Iterator<Item = StepId>) -> Self {
        Self { kept: kept.collect(), current: None, is_whole: true }
    }

    pub(crate) fn begin(&mut self, step: StepId) {
        if step == UNRECORDED_STEP {
            return;
        }
        self.is_whole &= step == self.current.unwrap_or(0) + 1;
        self.current = Some(step);
    }

    pub(crate) fn current(&self) -> Option<StepId> {
        self.current
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.is_whole
    }

    pub(crate) fn is_at(&self, step: Option<StepId>) -> bool {
        step == self.current
    }

    /// The first that is unused, with those of the current step and of kept steps before those of dropped ones.
    /// When all are used, the last serves again. `candidates` are indexes in recorded order.
    pub(crate) fn choose(
        &self,
        candidates: impl Iterator<Item = usize> + Clone,
        step_of: impl Fn(usize) -> Option<StepId>,
        used: &HashSet<usize>,
    ) -> Option<usize> {
        let mut unused = candidates.clone().filter(|index| !used.contains(index));
        let distance = |index: &usize| {
            let step = step_of(*index);
            (step != self.current, step.is_some_and(|step| !self.kept.contains(&step)), step < self.current)
        };
        let chosen = if self.is_whole { unused.next() } else { unused.min_by_key(distance) };
        chosen.or_else(|| candidates.last())
    }
}
