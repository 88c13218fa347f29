//! Learns whether the symptom shows each time, and how often to try where it does not.
//!
//! A short result is replayed once. The replays that simplify it serve as the further samples, so it is replayed
//! again only if one of those fails.

use jstrace_replayer::{Error, Manner};

use super::candidate::Candidate;
use super::trials::{Shown, Trials};
use crate::search::{self, Rate};

/// A longer result may be long because the symptom is flaky, and is unlikely to stay as it is.
const MOST_STEPS_PRESUMED_STEADY: usize = 8;

impl Trials<'_> {
    /// Returns whether the steps have shown the symptom at all.
    pub(super) fn sample(&mut self, candidate: &Candidate, manner: Manner) -> Result<bool, Error> {
        self.presumed_steady = None;
        let mut rate = Rate::default();
        if candidate.steps.len() <= MOST_STEPS_PRESUMED_STEADY {
            // If these steps stay as they are, they need no further replay to describe them.
            let manner = Manner { describes: true, ..manner };
            let outcome = self.run(candidate, manner)?;
            if self.counts_as_shown(&outcome) {
                self.presumed_steady = Some(self.accept(Shown { candidate: candidate.clone(), manner, outcome }));
                return Ok(true);
            }
            rate.tried = 1;
        }
        Ok(self.measure_rate(candidate, manner, rate)?.shown > 0)
    }

    /// For when a replay has failed, which may have been by chance.
    pub(super) fn turns_out_flaky(&mut self) -> Result<bool, Error> {
        let Some(Shown { candidate, manner, .. }) = self.presumed_steady.take() else { return Ok(false) };
        let so_far = Rate { shown: 1, tried: 1 };
        Ok(!self.measure_rate(&candidate, Manner { describes: false, ..manner }, so_far)?.is_steady())
    }

    fn measure_rate(&mut self, candidate: &Candidate, manner: Manner, so_far: Rate) -> Result<Rate, Error> {
        let rate = search::measure(so_far, || Ok::<_, Error>(self.run(candidate, manner)?.shown_after.is_some()))?;
        if rate.shown > 0 && !rate.is_steady() {
            (self.flakiness, self.tries) = (Some(rate), rate.tries());
        }
        Ok(rate)
    }
}
