//! The first replay, of the whole visit: does it show the symptom at all?

use std::time::{Duration, Instant};

use jstrace_replayer::{Error, Followed, Manner, Outcome};
use jstrace_trace::Symptom;

use super::Pipeline;
use super::candidate::Candidate;
use super::narrow::Start;
use super::trials::Shown;
use crate::report::BeforeAfter;
use crate::search::Rate;

/// An error of the recording that a replay without any divergence does not show is likely to be flaky.
const MORE_CHANCES: usize = 17;
const TIME_FOR_CHANCES: Duration = Duration::from_secs(20);

impl Pipeline<'_> {
    /// Instrumented from the start, so that one replay gives the graph too. Nothing, where that does not suffice.
    pub(super) fn follow_in_full(&mut self) -> Result<Option<(Shown, Followed)>, Error> {
        // Only a plain replay gives the true place of an error that the recording did not see.
        if matches!(self.trials.symptom, Symptom::Error { like: None, .. }) {
            return Ok(None);
        }
        let candidate = Candidate::of(self.trace);
        let has_ways = candidate.steps.iter().any(|step| !step.approach.is_empty());
        let [jumping, gliding, _] = Start::manners(Manner::FAITHFUL);
        self.trials.warm_up(&candidate, jumping);
        for manner in [Some(jumping), has_ways.then_some(gliding)].into_iter().flatten() {
            let followed = self.trials.follow(&candidate, manner)?;
            let outcome = followed.outcome.clone();
            if outcome.shown_after.is_some() {
                self.report_whole(&candidate, &outcome);
                self.milestones.push((candidate.clone(), Manner::FAITHFUL));
                return Ok(Some((self.trials.accept(Shown { candidate, manner, outcome }), followed)));
            }
            if outcome.has_hung {
                break;
            }
        }
        Ok(None)
    }

    pub(super) fn replay_in_full(&mut self) -> Result<Option<Shown>, Error> {
        let candidate = Candidate::of(self.trace);
        let faithful = Manner::FAITHFUL;
        // The later two give a flaky symptom more chances, and a page that differs from the recording more room.
        let manners =
            [faithful, Manner { accepts_stand_ins: true, ..faithful }, Manner { uses_readings: false, ..faithful }];
        let was_recorded = self.trace.errors.iter().any(|error| self.trials.symptom.is_shown_by(error));
        let (began, more_chances) = (Instant::now(), if was_recorded { MORE_CHANCES } else { 0 });
        let all = manners.into_iter().chain(std::iter::repeat_n(faithful, more_chances));
        for (manner, tried) in all.zip(1..) {
            let is_repeat = tried > manners.len();
            if is_repeat && (self.report.divergence.is_some() || began.elapsed() > TIME_FOR_CHANCES) {
                break;
            }
            let outcome = self.trials.run(&candidate, manner)?;
            if tried == 1 {
                self.report_whole(&candidate, &outcome);
                self.report.warnings.extend(outcome.warnings.iter().filter(|_| outcome.shown_after.is_none()).cloned());
            }
            if outcome.shown_after.is_some() {
                self.trials.symptom = self.trials.symptom.clone().pinned_to(&outcome.errors);
                self.milestones.push((candidate.clone(), manner));
                if is_repeat {
                    self.trials.take_as_flaky(Rate { shown: 1, tried });
                }
                return Ok(Some(self.trials.accept(Shown { candidate, manner, outcome })));
            }
            if outcome.has_hung {
                break;
            }
        }
        Ok(None)
    }

    /// The pointer's ways and the steps that the replay left out count too.
    fn report_whole(&mut self, whole: &Candidate, outcome: &Outcome) {
        let left_out = whole.steps.iter().enumerate().map(|(position, step)| match outcome.steps.get(position) {
            Some(made) if made.used_approach => 0,
            Some(_) => step.approach.len(),
            None => step.approach.len() + step.action.inputs(),
        });
        let (events, steps) = (outcome.events + left_out.sum::<usize>(), whole.steps.len());
        self.report.events = BeforeAfter { before: events, after: events };
        self.report.steps = BeforeAfter { before: steps, after: steps };
        (self.report.errors, self.report.divergence) = (outcome.errors.clone(), outcome.divergence.clone());
    }
}
