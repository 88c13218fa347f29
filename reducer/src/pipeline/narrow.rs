//! From the whole visit to the fewest steps.

use jstrace_replayer::{Approach, Error, Gaps, Manner};
use jstrace_trace::{Millis, Symptom};

use super::candidate::{Candidate, positions_made};
use super::trials::{Pass, Shown, Trials};

/// Idle time is cheap, but not on a page that polls. While most steps go, a gap inherits at most this much;
/// a step that is needed only for its time stays for now, and goes in the last pass.
const MOST_IDLE: Millis = 5000.0;

/// The manners of a search, cheapest first. The last is right for any visit that replays at all.
fn manners(full: Manner) -> [Manner; 3] {
    let faithful = Manner { is_brief: true, ..full };
    let quick = Manner { patience: 0.0, uses_readings: false, ..faithful };
    [Manner { approach: Approach::WhenNeeded, ..quick }, quick, faithful]
}

impl Trials<'_> {
    /// Returns the steps, with the pointer's ways gone, and the manner in which they show the symptom.
    pub(super) fn narrow(&mut self, full: &Shown, warnings: &mut Vec<String>) -> Result<(Candidate, Manner), Error> {
        // The step after the last one made stays, because the symptom may have shown on the way to it.
        let mut positions = positions_made(&full.outcome);
        let next = full.outcome.shown_after.filter(|next| *next < full.candidate.steps.len());
        let is_condition = matches!(self.symptom, Symptom::When { .. });
        let mut start = full.candidate.keeping(&positions, Millis::INFINITY);
        if let Some(next) = next {
            positions.push(next);
            start = full.candidate.keeping(&positions, Millis::INFINITY);
            start.tail = start.tail.min(MOST_IDLE);
            if is_condition {
                start.end_before_last_action();
            }
        }

        let mut chosen = full.clone();
        for manner in manners(full.manner) {
            if let Some(shown) = self.shows(&start, manner)? {
                chosen = shown;
                break;
            }
        }
        let (mut candidate, mut manner) = self.shrink(&chosen.candidate, chosen.manner, warnings)?;

        let Some(best) = self.best.clone().filter(|best| !best.outcome.gaps.is_empty()) else {
            return Ok((candidate, manner));
        };
        // The trace lacks an answer for these steps. If that silence is what shows the symptom, they prove nothing.
        if self.run(&candidate, Manner { gaps: Gaps::Guess, ..manner })?.shown_after.is_none()
            && let Some(whole) = self.best_without_gaps.clone()
        {
            self.refuses_gaps = true;
            (candidate, manner) = self.shrink(&whole.candidate, whole.manner, warnings)?;
        } else {
            warnings.extend(best.outcome.gaps.iter().map(|gap| format!("One request got no answer, because {gap}.")));
        }
        Ok((candidate, manner))
    }

    fn shrink(
        &mut self,
        from: &Candidate,
        manner: Manner,
        warnings: &mut Vec<String>,
    ) -> Result<(Candidate, Manner), Error> {
        let most_idle = if manner.uses_readings { Millis::INFINITY } else { MOST_IDLE };
        let mut candidate = self.search(from, manner, most_idle, Pass::Chunks)?;

        // Measured now, while replays are short; what a flaky symptom made the search keep goes in the passes below.
        let rate = self.measure_rate(&candidate, manner)?;
        if !rate.is_steady() {
            warnings.push(format!(
                "The symptom is flaky: it showed in {} of {} replays of the same steps.",
                rate.shown, rate.tried
            ));
            self.tries = rate.tries();
        }

        let mut manner = Manner { accepts_stand_ins: true, ..manner };
        if self.unfold(&mut candidate, &mut manner)? {
            candidate = self.search(&candidate, manner, most_idle, Pass::Chunks)?;
        }
        let candidate = self.search(&candidate, manner, Millis::INFINITY, Pass::Groups)?;
        Ok((candidate, manner))
    }

    /// Turns the pointer's ways into hovers, which a search can drop. Returns whether there are any.
    fn unfold(&mut self, candidate: &mut Candidate, manner: &mut Manner) -> Result<bool, Error> {
        let Some(shown) = self.shows(candidate, *manner)? else {
            manner.accepts_stand_ins = false;
            return Ok(false);
        };
        let unfolded = candidate.with_hovers(&shown.outcome, true);
        let has_hovers = unfolded.steps.len() > candidate.steps.len();
        // More steps for now, so this is not yet the best.
        if has_hovers && self.run(&unfolded, *manner)?.shown_after.is_none() {
            return Ok(false);
        }
        *candidate = unfolded;
        Ok(has_hovers)
    }
}
