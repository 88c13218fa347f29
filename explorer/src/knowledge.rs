//! What the static analysis says of the app, before any move is made.

use jstrace_replayer::{ChromeOptions, Wishes};
use jstrace_trace::Trace;

use crate::ExploreError;
use crate::relation::Relation;

pub(crate) struct Knowledge {
    pub(crate) wishes: Wishes,
    /// Absent where the answer is that everything depends on everything.
    pub(crate) relation: Option<Relation>,
}

pub(crate) fn knowledge_of(_load: &Trace, _chrome: &ChromeOptions) -> Result<Knowledge, ExploreError> {
    let _ = Relation::new(Default::default(), Default::default());
    Ok(Knowledge { wishes: Wishes::default(), relation: None })
}
