//! From the whole visit to the fewest steps.

use jstrace_replayer::{Approach, Error, Gaps, Manner};
use jstrace_trace::{Millis, Symptom};

use super::candidate::{Candidate, positions_made};
use super::oracle::{Guide, Pass};
use super::steadiness::MOST_STEPS_PRESUMED_STEADY;
use super::trials::{Shown, Trials};

/// Idle time is cheap, but not on a page that polls. While most steps go, a gap inherits at most this much;
/// a step that is needed only for its time stays for now, and goes in the last pass.
const MOST_IDLE: Millis = 2000.0;

/// This many more steps are worth a result that is not in doubt.
const PRICE_OF_CERTAINTY: usize = 6;
/// Each write brings the steps that led to it, so with more dropped writes than this, that search is long and in vain.
const MOST_WRITES_TO_TAKE_BACK: usize = 2;

/// Steps, and the manner in which they show the symptom.
pub(super) type Narrowed = (Candidate, Manner);

/// The steps that a search takes its subsets of, and the manner in which it replays them.
pub(super) struct Start {
    pub(super) candidate: Candidate,
    pub(super) manner: Manner,
}

impl Start {
    pub(super) fn new(Shown { mut candidate, manner, outcome }: Shown) -> Self {
        candidate.drop_unused_approaches(&outcome);
        Self { candidate, manner: Manner { approach: Approach::Always, ..manner } }
    }

    /// Cheapest first. The last is right for any visit that replays at all.
    pub(super) fn manners(full: Manner) -> [Manner; 3] {
        let faithful = Manner { is_brief: true, ..full };
        let quick = Manner { patience: 0.0, uses_readings: false, is_cheap: true, ..faithful };
        [Manner { approach: Approach::WhenNeeded, ..quick }, quick, faithful]
    }

    pub(super) fn most_idle(manner: Manner) -> Millis {
        if manner.uses_readings { Millis::INFINITY } else { MOST_IDLE }
    }
}

impl Trials<'_> {
    /// The cheapest manner in which the whole visit shows the symptom.
    pub(super) fn find_manner(&mut self, full: &Shown) -> Result<Shown, Error> {
        let cut = self.cut_after_symptom(full);
        let shown = Start::manners(full.manner).into_iter().find_map(|manner| self.shows(&cut, manner).transpose());
        shown.unwrap_or_else(|| Ok(full.clone()))
    }

    /// The pointer's ways are gone from the result.
    pub(super) fn narrow(&mut self, start: &Start, guide: Option<&Guide>) -> Result<Narrowed, Error> {
        let shortest = self.shrink(&start.candidate, start.manner, guide.map_or(Pass::Whole, Pass::Guided))?;
        let gapless = self.without_faking_gaps(shortest)?;
        self.without_doubts(gapless, start)
    }

    /// The step after the last one made stays, because the symptom may have shown on the way to it.
    pub(super) fn cut_after_symptom(&self, full: &Shown) -> Candidate {
        let next = full.outcome.shown_after.filter(|next| *next < full.candidate.steps.len());
        let positions = Vec::from_iter(positions_made(&full.outcome).into_iter().chain(next));
        let mut cut = full.candidate.keeping(&positions, Millis::INFINITY);
        if next.is_some() {
            cut.tail = cut.tail.min(MOST_IDLE);
            // That step's action is what ended the condition.
            if matches!(self.symptom, Symptom::When { .. }) {
                cut.end_before_last_action();
            }
        }
        cut
    }

    /// The trace may lack an answer for these steps. If that silence is what shows the symptom, they prove nothing.
    fn without_faking_gaps(&mut self, (candidate, manner): Narrowed) -> Result<Narrowed, Error> {
        let gaps = self.best.as_ref().map(|best| best.outcome.gaps.clone()).unwrap_or_default();
        if !gaps.is_empty()
            && self.run(&candidate, Manner { gaps: Gaps::Guess, ..manner })?.shown_after.is_none()
            && let Some(whole) = self.best_without_gaps.clone()
        {
            self.refuses_gaps = true;
            return self.shrink(&whole.candidate, whole.manner, Pass::Whole);
        }
        Ok((candidate, manner))
    }

    /// Where the steps need an answer that is in doubt, a few more steps that do not are the better result.
    fn without_doubts(&mut self, (candidate, manner): Narrowed, whole: &Start) -> Result<Narrowed, Error> {
        let best = self.best.clone();
        if best
            .as_ref()
            .is_none_or(|best| best.outcome.doubts.is_empty() || best.outcome.dropped_writes > MOST_WRITES_TO_TAKE_BACK)
            || !self.hangs_on_doubts(&candidate, manner)?
        {
            return Ok((candidate, manner));
        }
        let distrusting = Manner { gaps: Gaps::Distrust, ..whole.manner };
        if self.run(&whole.candidate, distrusting)?.shown_after.is_some() {
            let (sure, sure_manner) = self.shrink(&whole.candidate, distrusting, Pass::Whole)?;
            if sure.steps.len() <= candidate.steps.len() + PRICE_OF_CERTAINTY {
                return Ok((sure, sure_manner));
            }
        }
        self.best = best;
        Ok((candidate, manner))
    }

    pub(super) fn hangs_on_doubts(&mut self, candidate: &Candidate, manner: Manner) -> Result<bool, Error> {
        Ok(self.run(candidate, Manner { gaps: Gaps::Distrust, ..manner })?.shown_after.is_none())
    }

    fn shrink(&mut self, from: &Candidate, manner: Manner, first: Pass) -> Result<Narrowed, Error> {
        let most_idle = Start::most_idle(manner);
        let mut candidate = self.search(from, manner, most_idle, first)?;
        let has_stand_ins = self.best.as_ref().is_some_and(|best| best.manner.accepts_stand_ins);
        let manner = Manner { accepts_stand_ins: manner.accepts_stand_ins || has_stand_ins, ..manner };

        // Sampled now, while replays are short; what a flaky symptom made the search keep goes in the passes below.
        if !self.sample(&candidate, manner)?
            && let Some(best) = &self.best
        {
            // A step that was skipped mattered after all, so the search goes on from what was really replayed.
            candidate = best.candidate.clone();
        }

        let mut manner = Manner { accepts_stand_ins: true, ..manner };
        if self.unfold(&mut candidate, &mut manner)? {
            candidate = self.search(&candidate, manner, most_idle, Pass::Chunks)?;
        }
        // What this pass finds is the result, and needs no further replay to describe it.
        let describing = Manner { describes: candidate.steps.len() <= MOST_STEPS_PRESUMED_STEADY, ..manner };
        let candidate = self.search(&candidate, describing, Millis::INFINITY, Pass::Groups)?;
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
