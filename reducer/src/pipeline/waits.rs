//! Takes out the waits that the symptom does not need, and gives those that it needs a margin.
//!
//! The model is a Playwright test: it waits for a target by itself, and otherwise acts as fast as its machine allows.
//! A wait can go only if the symptom shows on a fast machine and on slower ones, and with a slower server.

use jstrace_replayer::{Aftermath, Error, Manner, Outcome};
use jstrace_trace::{Action, Millis, Step};

use super::candidate::Candidate;
use super::simplify::{Edit, Trial};
use super::trials::{Shown, Trials};
use crate::export::SHORTEST_WAIT;

/// Playwright watches a target for a frame or two before it acts on it, and presses a key at once.
const POINTER_PAUSE: Millis = 20.0;
const KEY_PAUSE: Millis = 1.0;
/// The live server may be this much slower than the recorded one.
const SLOWER_SERVER: Millis = 100.0;
/// What a usual and a busy machine add to each step.
const SLOWER_MACHINES: [Millis; 2] = [40.0, 120.0];
/// Real time allowed for work that takes no virtual time.
const AFTERMATH_TIME: Millis = 250.0;
/// A needed wait is doubled, or lengthened by this much, whichever is more.
const LEAST_MARGIN: Millis = 200.0;

impl Trials<'_> {
    /// Waits are fitted under the trials that some proposal has failed, at first none, and then put to the others.
    pub(super) fn fit_waits(&mut self, recorded: Candidate, manner: Manner) -> Result<Candidate, Error> {
        let Some(Shown { outcome, .. }) = self.shows(&recorded, manner)? else { return Ok(recorded) };
        let least = least_waits(&recorded, &outcome);
        let (mut trials, mut hard) = (self.trials_for(manner, &outcome), Vec::new());
        loop {
            let proposal = self.shorten_waits(recorded.clone(), &least, &hard)?;
            let Some(failed) = self.first_failure(&proposal, &trials)? else { return Ok(proposal) };
            if self.survives(&recorded, failed)? {
                hard.push(failed);
            } else if failed.manner.describes {
                return Ok(recorded);
            }
            // A trial that the steps fail with their recorded waits is of a race that no wait can mend.
            trials.retain(|trial| *trial != failed);
        }
    }

    fn shorten_waits(
        &mut self,
        mut candidate: Candidate,
        least: &[Millis],
        trials: &[Trial],
    ) -> Result<Candidate, Error> {
        let count = candidate.steps.len();
        let without_tail = with_wait(&candidate, count, least[count]);
        self.adopt(&mut candidate, without_tail, trials)?;
        let hurries: Vec<_> = least.iter().map(|least| move |step: &mut Step| step.pause = *least).collect();
        let edits = (0..count).flat_map(|position| [(position, &hurries[position] as Edit), (position, &act_at_once)]);
        self.try_edits(&mut candidate, edits.collect(), trials)?;
        for (position, least) in least.iter().enumerate() {
            if *wait_before(&mut candidate, position) != *least {
                self.fit_wait(&mut candidate, position, *least, trials)?;
            }
        }
        Ok(candidate)
    }

    fn fit_wait(
        &mut self,
        candidate: &mut Candidate,
        position: usize,
        least: Millis,
        trials: &[Trial],
    ) -> Result<(), Error> {
        let mut enough = *wait_before(candidate, position);
        let rungs = std::iter::successors(Some(SHORTEST_WAIT), |wait| Some(wait * 1.6));
        let rungs = Vec::from_iter(rungs.skip_while(|wait| *wait <= least).take_while(|wait| *wait < enough));
        let mut untried = &rungs[..];
        // Most needed waits are short, so the ladder is split low.
        while let Some((lower, [wait, higher @ ..])) = untried.split_at_checked(untried.len() / 3) {
            let is_enough = self.adopt(candidate, with_wait(candidate, position, *wait), trials)?;
            (enough, untried) = if is_enough { (*wait, lower) } else { (enough, higher) };
        }
        // Too long a wait can lose a race too, so the margin is tried and, if need be, halved.
        let margin = enough.max(LEAST_MARGIN);
        for margin in [margin, margin / 2.0, margin / 4.0] {
            let wait = ((enough + margin) / 50.0).ceil() * 50.0;
            if self.adopt(candidate, with_wait(candidate, position, wait), trials)? {
                break;
            }
        }
        Ok(())
    }

    /// The usual one comes last, and describes the steps for their verification.
    fn trials_for(&self, manner: Manner, outcome: &Outcome) -> Vec<Trial> {
        let manner = Manner { patience: Manner::FAITHFUL.patience, ..manner };
        let slow_server = Trial { manner: Manner { extra_latency: SLOWER_SERVER, ..manner }, delay: 0.0 };
        let slow_machines = SLOWER_MACHINES.map(|delay| Trial { manner, delay });
        let usual = Trial { manner: Manner { describes: true, ..self.thorough(manner) }, delay: 0.0 };
        outcome.waited_for_answers.then_some(slow_server).into_iter().chain(slow_machines).chain([usual]).collect()
    }
}

fn with_wait(candidate: &Candidate, position: usize, wait: Millis) -> Candidate {
    let mut changed = candidate.clone();
    *wait_before(&mut changed, position) = wait;
    changed
}

/// The wait before each step and after the last, where the symptom needs none.
///
/// The virtual clock stands still for storage, workers, scrolling and loading, so a replay cannot tell whether they
/// need a wait. They get one where the next thing would not wait for them by itself.
fn least_waits(candidate: &Candidate, outcome: &Outcome) -> Vec<Millis> {
    let least_before = |position: usize| {
        let previous = position.checked_sub(1).and_then(|previous| outcome.steps.get(previous));
        let Aftermath { storage, worker, hover, loading } = previous.map_or(outcome.aftermath, |step| step.aftermath);
        let (own, needs_room) = match candidate.steps.get(position).map(|step| &step.action) {
            None => (0.0, storage || worker || hover || loading),
            Some(Action::Click { .. } | Action::Hover { .. } | Action::Drag(_) | Action::Wheel { .. }) => {
                (POINTER_PAUSE, false)
            }
            Some(Action::Reload | Action::History { .. } | Action::Visit { .. } | Action::CloseTab) => {
                (KEY_PAUSE, storage || worker)
            }
            Some(Action::Type { .. } | Action::Press { .. }) => {
                (KEY_PAUSE, storage && position == 0 || worker || hover || loading && position > 0)
            }
            Some(_) => (KEY_PAUSE, false),
        };
        let has_scrolled = previous.is_some_and(|step| matches!(step.action, Action::Wheel { .. }));
        if needs_room || has_scrolled { AFTERMATH_TIME } else { own }
    };
    (0..=candidate.steps.len()).map(least_before).collect()
}

/// Past the last step, the tail.
fn wait_before(candidate: &mut Candidate, position: usize) -> &mut Millis {
    candidate.steps.get_mut(position).map_or(&mut candidate.tail, |step| &mut step.pause)
}

fn act_at_once(step: &mut Step) {
    match &mut step.action {
        Action::Drag(drag) => drag.held = 0.0,
        action => action.delays_mut().into_iter().for_each(|delay| *delay = delay.min(KEY_PAUSE)),
    }
}
