//! Takes out the waits that the symptom does not need, and gives those that it needs a margin.
//!
//! The model is a Playwright test: it waits for a target by itself, and otherwise acts as fast as it can.

use jstrace_replayer::{Aftermath, Error, Manner};
use jstrace_trace::{Action, Millis, Step, Symptom};

use super::candidate::Candidate;
use super::simplify::Edit;
use super::trials::Trials;
use crate::export::SHORTEST_WAIT;

/// Playwright watches a target for a frame or two before it acts on it, and presses a key at once.
const POINTER_PAUSE: Millis = 20.0;
const KEY_PAUSE: Millis = 1.0;
/// The live server may be this much slower than the recorded one.
const SLOWER_SERVER: Millis = 100.0;
/// Real time allowed for work that takes no virtual time.
const AFTERMATH_TIME: Millis = 250.0;
/// A needed wait is doubled, or lengthened by this much, whichever is more.
const LEAST_MARGIN: Millis = 200.0;

const HASTE: [Edit; 2] = [|step| step.pause = step.pause.min(least_pause(&step.action)), act_at_once];

impl Trials<'_> {
    pub(super) fn fit_waits(&mut self, mut candidate: Candidate, manner: Manner) -> Result<Candidate, Error> {
        let usual = Manner { patience: Manner::FAITHFUL.patience, ..manner };
        let slow = Manner { extra_latency: SLOWER_SERVER, ..usual };
        let unchanged = candidate.clone();
        let pessimistic = if self.adopt(&mut candidate, unchanged.clone(), slow)? { slow } else { usual };

        self.edit(&mut candidate, &HASTE, pessimistic)?;
        let last = candidate.steps.len();
        for position in 0..=last {
            let least = candidate.steps.get(position).map_or(0.0, |step| least_pause(&step.action));
            if *wait_before(&mut candidate, position) > least {
                self.fit_wait(&mut candidate, position, pessimistic)?;
            }
        }

        let hasty = candidate.clone();
        if !self.adopt(&mut candidate, hasty, usual)? {
            return Ok(unchanged);
        }
        let padded = self.with_room_for_aftermath(&candidate);
        if (padded.length() - candidate.length()).abs() > 0.0 {
            self.adopt(&mut candidate, padded, usual)?;
        }
        Ok(candidate)
    }

    fn fit_wait(&mut self, candidate: &mut Candidate, position: usize, manner: Manner) -> Result<(), Error> {
        let with_wait = |candidate: &Candidate, wait| {
            let mut changed = candidate.clone();
            *wait_before(&mut changed, position) = wait;
            changed
        };
        let recorded = *wait_before(candidate, position);
        let is_tail = position == candidate.steps.len();
        let rungs = std::iter::successors(Some(SHORTEST_WAIT / 2.0), |wait| Some(wait * 2.0));
        let mut enough = recorded;
        for wait in is_tail.then_some(0.0).into_iter().chain(rungs).take_while(|wait| *wait < recorded) {
            if self.adopt(candidate, with_wait(candidate, wait), manner)? {
                enough = wait;
                break;
            }
        }
        if enough == 0.0 {
            return Ok(());
        }
        // Too long a wait can lose a race too, so the margin is tried and, if need be, halved.
        let margin = enough.max(LEAST_MARGIN);
        for margin in [margin, margin / 2.0, margin / 4.0] {
            if self.adopt(candidate, with_wait(candidate, ((enough + margin) / 50.0).ceil() * 50.0), manner)? {
                break;
            }
        }
        Ok(())
    }

    /// The virtual clock stands still for storage, workers and loading, so a replay cannot tell whether they need a wait.
    /// They get one where the next thing would not wait for them by itself.
    fn with_room_for_aftermath(&self, candidate: &Candidate) -> Candidate {
        let mut padded = candidate.clone();
        let Some(outcome) = self.best.as_ref().map(|best| &best.outcome) else { return padded };
        for (position, made) in outcome.steps.iter().enumerate() {
            let Aftermath { storage, worker, hover, loading } = made.aftermath;
            let next = candidate.steps.get(position + 1).map(|step| &step.action);
            let needs_room = match next {
                _ if matches!(made.action, Action::Wheel { .. }) => true,
                None => storage || worker || hover || loading,
                Some(Action::Reload | Action::History { .. } | Action::Visit { .. }) => storage || worker,
                Some(Action::Type { .. } | Action::Press { .. }) => worker || hover || loading,
                Some(_) => false,
            };
            let wait = wait_before(&mut padded, position + 1);
            *wait = wait.max(if needs_room { AFTERMATH_TIME } else { 0.0 });
        }
        let is_error_of_load = candidate.steps.is_empty() && !matches!(self.symptom, Symptom::When { .. });
        padded.tail = padded.tail.max(if is_error_of_load { AFTERMATH_TIME } else { 0.0 });
        padded
    }
}

/// Past the last step, the tail.
fn wait_before(candidate: &mut Candidate, position: usize) -> &mut Millis {
    candidate.steps.get_mut(position).map_or(&mut candidate.tail, |step| &mut step.pause)
}

fn least_pause(action: &Action) -> Millis {
    match action {
        Action::Click { .. } | Action::Hover { .. } | Action::Drag(_) | Action::Wheel { .. } => POINTER_PAUSE,
        _ => KEY_PAUSE,
    }
}

fn act_at_once(step: &mut Step) {
    match &mut step.action {
        Action::Drag(drag) => drag.held = 0.0,
        action => action.delays_mut().into_iter().for_each(|delay| *delay = delay.min(KEY_PAUSE)),
    }
}
