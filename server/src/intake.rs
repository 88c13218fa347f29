//! Takes a trace in, from an upload or from a visitor's report.

use jstrace_trace::{Flaw, Symptom, Trace, parse_trace_with_text, printable};
use url::Url;

use crate::reduction::Order;
use crate::store::{NewTrace, Packed};

/// Longer ones are cut for the list. The trace itself keeps them whole.
const LONGEST_URL: usize = 2000;
const LONGEST_APP: usize = 300;

/// Slow for a large trace, so it is for a blocking thread.
pub(crate) fn prepare(bytes: &[u8], name: &str, order: Order) -> Result<NewTrace, Flaw> {
    let (trace, text) = parse_trace_with_text(bytes)?;
    let origin = Url::parse(&trace.url).map(|url| url.origin().ascii_serialization()).unwrap_or_default();
    Ok(NewTrace {
        name: printable(name),
        url: printable(&trace.url).chars().take(LONGEST_URL).collect(),
        app: origin.chars().take(LONGEST_APP).collect(),
        steps: trace.steps.len() as i64,
        order: Order { symptom: symptom_in(&trace, order.symptom), ..order },
        file: Packed::trace(&text),
    })
}

/// As the command line chooses it.
pub(crate) fn symptom_in(trace: &Trace, given: Option<Symptom>) -> Option<Symptom> {
    given.map(|symptom| symptom.pinned_to(&trace.errors)).or_else(|| trace.default_symptom())
}
