//! The two instrumented replays that an explanation rests on.

use std::sync::Arc;

use jstrace_handlers::{Handler, handlers_by_step};
use jstrace_replayer::{Error, Followed, Plan};
use jstrace_slicer::Instrumenter;
use jstrace_trace::{Symptom, Trace};

use crate::pipeline::lanes::{Lanes, Pending};

pub(crate) struct Evidence {
    pub(super) following: Pending<Result<(Followed, Instrumenter), Error>>,
    pub(super) watching: Pending<Result<Vec<Vec<Handler>>, Error>>,
}

impl Evidence {
    pub(crate) const REPLAYS: usize = 2;

    /// Begins them, unless there is no step to explain. The instrumenter of the trace that this one was reduced from
    /// has its scripts rewritten already.
    pub(crate) fn gather(
        trace: &Arc<Trace>,
        symptom: &Symptom,
        known: Option<Instrumenter>,
        lanes: &Lanes,
    ) -> Option<Self> {
        if trace.steps.is_empty() {
            return None;
        }
        let (followed, watched, symptom) = (trace.clone(), trace.clone(), symptom.clone());
        let following = lanes.start(move |lender| {
            lender.lend_to(&followed, |replayer| {
                let mut instrumenter = known.unwrap_or_else(|| replayer.instrumenter(&symptom));
                let plan = Plan::faithful(&followed, Some(&symptom)).cheap();
                Ok((replayer.follow(&plan, &mut instrumenter)?, instrumenter))
            })
        });
        Some(Self { following, watching: lanes.start(move |lender| handlers_by_step(&watched, lender)) })
    }
}
