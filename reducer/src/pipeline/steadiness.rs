//! Learns whether the symptom shows each time, and how often to try where it does not.
//!
//! The replays that simplify a short result serve as its samples, so it gets more of its own only if one of those fails.

use jstrace_replayer::{Error, Manner};

use super::candidate::Candidate;
use super::trials::{Shown, Trials};
use crate::search::{self, Rate};

/// A longer result may be long because the symptom is flaky, and is unlikely to stay as it is.
pub(super) const MOST_STEPS_PRESUMED_STEADY: usize = 8;

impl Trials<'_> {
    /// Returns whether the steps have shown the symptom at all.
    pub(super) fn sample(&mut self, candidate: &Candidate, manner: Manner) -> Result<bool, Error> {
        self.presumed_steady = None;
        let mut rate = self.flakiness.unwrap_or_default();
        if self.flakiness.is_none() && candidate.steps.len() <= MOST_STEPS_PRESUMED_STEADY {
            // If these steps stay as they are, they need no further replay to describe them.
            let manner = Manner { describes: true, ..manner };
            if let Some(best) = self.best.clone().filter(|best| best.covers(candidate, manner)) {
                // The search chose that replay for its success, so it is no sample.
                self.presumed_steady = Some((best, rate));
                return Ok(true);
            }
            let outcome = self.run(candidate, manner)?;
            if self.counts_as_shown(&outcome) {
                let shown = self.accept(Shown { candidate: candidate.clone(), manner, outcome });
                self.presumed_steady = Some((shown, Rate { shown: 1, tried: 1 }));
                return Ok(true);
            }
            rate.tried = 1;
        }
        Ok(self.measure_rate(candidate, manner, rate)?.shown > 0)
    }

    pub(super) fn count_as_sample(&mut self) {
        if let Some((_, rate)) = &mut self.presumed_steady {
            *rate = Rate { shown: rate.shown + 1, tried: rate.tried + 1 };
        }
    }

    /// For when a replay has failed, which may have been by chance.
    pub(super) fn turns_out_flaky(&mut self) -> Result<bool, Error> {
        let Some((Shown { candidate, manner, .. }, so_far)) = self.presumed_steady.take() else { return Ok(false) };
        Ok(!self.measure_rate(&candidate, Manner { describes: false, ..manner }, so_far)?.is_steady())
    }

    fn measure_rate(&mut self, candidate: &Candidate, manner: Manner, so_far: Rate) -> Result<Rate, Error> {
        let rate = search::measure(so_far, || Ok::<_, Error>(self.run(candidate, manner)?.shown_after.is_some()))?;
        if rate.shown > 0 && !rate.is_steady() {
            self.take_as_flaky(rate);
        }
        Ok(rate)
    }

    pub(super) fn take_as_flaky(&mut self, rate: Rate) {
        (self.flakiness, self.tries) = (Some(rate), rate.tries());
    }
}
