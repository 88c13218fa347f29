//! Steps that may show the symptom, and the ways of making fewer from them.

use std::sync::Arc;

use jstrace_replayer::{Fate, Manner, Outcome, Plan};
use jstrace_trace::{Action, Millis, Step, Symptom, Target, Trace, UNRECORDED_STEP};

#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub(crate) steps: Vec<Step>,
    pub(crate) tail: Millis,
    pub(crate) targets: Arc<[Target]>,
}

impl Candidate {
    pub(crate) fn of(trace: &Trace) -> Self {
        Self { steps: trace.steps.clone(), tail: trace.tail, targets: trace.targets.as_slice().into() }
    }

    pub(crate) fn plan<'p>(&'p self, symptom: &'p Symptom, manner: Manner) -> Plan<'p> {
        Plan { steps: &self.steps, targets: &self.targets, tail: self.tail, symptom: Some(symptom), manner }
    }

    /// For comparing. Sums of the same times in another order differ in their last digits, which are left out.
    pub(crate) fn text(&self) -> String {
        format!("{:.3?}", (&self.steps, self.tail))
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.steps.len() == other.steps.len() && self.targets == other.targets && self.text() == other.text()
    }

    pub(crate) fn length(&self) -> Millis {
        self.steps.iter().map(Step::duration).sum::<Millis>() + self.tail
    }

    /// The steps at these positions. The time of dropped steps stays, up to `most_idle` in each gap, so that
    /// the rest keep their distances and races repeat.
    pub(crate) fn keeping(&self, positions: &[usize], most_idle: Millis) -> Self {
        let idle = |dropped: &[Step]| dropped.iter().map(Step::duration).sum::<Millis>().min(most_idle);
        let mut next = 0;
        let mut steps = Vec::with_capacity(positions.len());
        for &position in positions {
            let mut step = self.steps[position].clone();
            *step.approach.first_mut().map_or(&mut step.pause, |waypoint| &mut waypoint.after) +=
                idle(&self.steps[next..position]);
            steps.push(step);
            next = position + 1;
        }
        Self { steps, tail: self.tail + idle(&self.steps[next..]), targets: self.targets.clone() }
    }

    pub(crate) fn drop_unused_approaches(&mut self, outcome: &Outcome) {
        let unused = self.steps.iter_mut().zip(&outcome.steps).filter(|(_, made)| !made.used_approach);
        unused.for_each(|(step, _)| step.drop_approach());
    }

    /// Makes a hover of each point on the ways that the pointer took in this replay, and drops the other ways.
    /// Where `all_points` is false, one point stands for each element that it crossed.
    pub(crate) fn with_hovers(&self, outcome: &Outcome, all_points: bool) -> Self {
        let mut steps = Vec::new();
        for (position, mut step) in self.steps.iter().cloned().enumerate() {
            if outcome.steps.get(position).is_some_and(|made| made.used_approach) {
                let mut waypoints = std::mem::take(&mut step.approach).into_iter().peekable();
                let mut pause = 0.0;
                while let Some(waypoint) = waypoints.next() {
                    pause += waypoint.after;
                    if all_points || waypoints.peek().is_none_or(|next| next.spot.target != waypoint.spot.target) {
                        let (action, pause) = (Action::Hover { spot: waypoint.spot }, std::mem::take(&mut pause));
                        steps.push(Step {
                            id: UNRECORDED_STEP,
                            tab: step.tab,
                            approach: Vec::new(),
                            pause,
                            action,
                            dialogs: Vec::new(),
                        });
                    }
                }
            }
            step.drop_approach();
            steps.push(step);
        }
        Self { steps, ..self.clone() }
    }

    /// The steps as a describing replay made them: on the elements that they met, and without those that it skipped.
    pub(crate) fn as_made(&self, outcome: &Outcome) -> Self {
        let mut targets = self.targets.to_vec();
        let mut steps = self.steps.clone();
        for (step, made) in steps.iter_mut().zip(&outcome.steps) {
            step.action = made.action.clone();
            for (index, seen) in step.action.targets_mut().into_iter().zip(&made.seen) {
                *index = targets.len();
                targets.push(seen.clone());
            }
        }
        let mut made = Self { steps, tail: self.tail, targets: targets.into() };
        made.drop_unused_approaches(outcome);
        made.keeping(&positions_made(outcome), Millis::INFINITY)
    }

    /// Keeps the way to the last step and the wait before it, but not what it did.
    pub(crate) fn end_before_last_action(&mut self) {
        let Some(mut last) = self.steps.pop() else { return };
        self.tail = last.pause;
        if let Some(end) = last.approach.pop() {
            let action = Action::Hover { spot: end.spot };
            self.steps.push(Step {
                id: UNRECORDED_STEP,
                tab: last.tab,
                approach: last.approach,
                pause: end.after,
                action,
                dialogs: Vec::new(),
            });
        }
    }

    pub(crate) fn into_trace(self, original: &Trace) -> Trace {
        let mut trace =
            Trace { steps: self.steps, tail: self.tail, targets: self.targets.to_vec(), ..original.clone() };
        trace.drop_unused_targets();
        trace
    }
}

/// The steps that were made before the symptom showed.
pub(crate) fn positions_made(outcome: &Outcome) -> Vec<usize> {
    let begun = outcome.steps.iter().take(outcome.shown_after.unwrap_or(usize::MAX));
    begun.enumerate().filter(|(_, step)| step.fate != Fate::Skipped).map(|(position, _)| position).collect()
}
