//! Replays the result just as `jstrace replay` will: from the trace that is to be written, in a fresh context.

use std::sync::Arc;

use jstrace_replayer::{Error, Gaps, Manner, Outcome, Plan};
use jstrace_trace::Trace;

use super::Pipeline;
use super::candidate::Candidate;
use super::prune::pruned;

impl Pipeline<'_> {
    /// Takes the latest milestone that holds.
    pub(super) fn verify(&mut self) -> Result<Option<Trace>, Error> {
        while let Some((candidate, manner)) = self.milestones.pop() {
            if let Some(trace) = self.verify_steps(&candidate, manner)? {
                return Ok(Some(trace));
            }
            // The search may have been misled by a cheap replay, and is then made again without those.
            if self.trials.allows_cheap_replays && !self.report.interrupted {
                return Ok(None);
            }
        }
        Ok(None)
    }

    fn verify_steps(&mut self, candidate: &Candidate, manner: Manner) -> Result<Option<Trace>, Error> {
        let watches_storage = !self.trace.storage.origins.is_empty();
        let rehearsal = Manner { gaps: Gaps::Withhold, watches_storage, ..self.trials.thorough(manner) };
        let Some((described, rehearsed)) = self.describe(candidate, rehearsal)? else { return Ok(None) };
        let faithful = Manner { uses_readings: manner.uses_readings, ..Manner::FAITHFUL };

        let mut whole = described.clone().into_trace(self.trace);
        whole.symptom = Some(self.trials.symptom.clone());
        if !manner.uses_readings {
            whole.entropy.readings.clear();
        }
        let trace = Arc::new(pruned(&whole, &rehearsed.usage));
        let mut verified = self
            .shows_in_own_trace(&trace, faithful)?
            .filter(|outcome| outcome.gaps.len() <= rehearsed.gaps.len())
            .map(|outcome| (Arc::unwrap_or_clone(trace), Outcome { errors: outcome.errors, ..rehearsed }));
        if verified.is_none() {
            self.evidence = None;
            verified = self.trials.shows(&described, faithful)?.map(|shown| (whole, shown.outcome));
        }
        let Some((mut trace, outcome)) = verified else { return Ok(None) };

        let hangs_on_doubts = !outcome.doubts.is_empty()
            && self.trials.hangs_on_doubts(&described, Manner { is_cheap: true, ..faithful })?;
        let doubts = outcome.doubts.iter().filter(|_| hangs_on_doubts).chain(&outcome.mended).chain(&outcome.gaps);
        for doubt in doubts {
            let warning = format!("The result is in doubt until its export has run on the live app: {doubt}.");
            self.report.warnings.push(warning.clone());
            trace.warnings.push(warning);
        }
        trace.errors = outcome.errors;
        (self.report.events.after, self.report.steps.after) = (outcome.events, trace.steps.len());
        self.report.descriptions = trace.steps.iter().map(|step| step.describe(&trace.targets)).collect();
        Ok(Some(trace))
    }

    fn shows_in_own_trace(&mut self, trace: &Arc<Trace>, manner: Manner) -> Result<Option<Outcome>, Error> {
        for _ in 0..self.trials.tries {
            let own = trace.clone();
            let pending = self.trials.start(trace.steps.len(), move |replayer| {
                let plan = Plan { manner, ..Plan::faithful(&own, own.symptom.as_ref()) };
                replayer.lend_to(&own, |replayer| replayer.replay(&plan))
            });
            self.begin_explanation(trace);
            let outcome = pending.wait()?;
            if outcome.shown_after.is_some() {
                return Ok(Some(outcome));
            }
        }
        Ok(None)
    }
}
