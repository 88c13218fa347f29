//! Finds the app's own event handlers behind the dispatchers of libraries. The analysis runs in the page: see `page/`.

mod naming;
mod stops;

use jstrace_replayer::{ChromeOptions, Error, Plan, Replayer, Task, Watch};
use jstrace_slicer::Instrumenter;
use jstrace_sources::Sources;
use jstrace_trace::{SourcePlace, Trace};

/// A function that the app's author wrote.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Handler {
    /// The type of the event, as the function sees it.
    pub event: String,
    pub name: String,
    /// Where it begins in the original file.
    pub source: SourcePlace,
}

/// A handler with the elements that it is meant for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Binding {
    pub selector: String,
    pub handler: Handler,
}

#[derive(Debug, Default)]
pub struct Listing {
    pub bindings: Vec<Binding>,
    /// As from `handlers_by_step`.
    pub by_step: Vec<Vec<Handler>>,
    pub warnings: Vec<String>,
}

/// For each step, the handlers that ran, each once and in order. It takes one replay, in `lender`'s browser.
pub fn handlers_by_step(trace: &Trace, lender: &mut Replayer) -> Result<Vec<Vec<Handler>>, Error> {
    let sources = Sources::of(trace);
    let is_library = |place: &SourcePlace| sources.is_library(place);
    lender.lend_to(trace, |replayer| {
        let mut instrumenter = replayer.call_instrumenter();
        let mut watch = Watch::new(Task::Steps, &is_library);
        replayer.watch(&Plan::faithful(trace, None).cheap(), &mut instrumenter, &mut watch)?;
        Ok(by_step(trace, &watch, &instrumenter, &sources))
    })
}

fn by_step(trace: &Trace, watch: &Watch, instrumenter: &Instrumenter, sources: &Sources) -> Vec<Vec<Handler>> {
    let of_step = |step| {
        let handled = watch.handled.get(&step).into_iter().flatten();
        handled.filter_map(|handled| naming::handler(&handled.event, handled.site, instrumenter, sources)).collect()
    };
    (0..trace.steps.len()).map(of_step).collect()
}

/// The handlers of a trace's pages, found by firing events in replays that end at several of its steps.
pub fn list_handlers(trace: &Trace, chrome: &ChromeOptions) -> Result<Listing, Error> {
    let sources = Sources::of(trace);
    let is_library = |place: &SourcePlace| sources.is_library(place);
    let mut replayer = Replayer::new(trace, chrome.clone());
    let mut instrumenter = replayer.call_instrumenter();
    let whole = Plan::faithful(trace, None);
    let mut listing = Listing::default();

    let mut watch = Watch::new(Task::Shapes, &is_library);
    if !trace.steps.is_empty() {
        let outcome = replayer.watch(&whole, &mut instrumenter, &mut watch)?;
        listing
            .warn(outcome.divergence.map(|divergence| format!("The replay departed from the recording {divergence}.")));
    }
    listing.by_step = by_step(trace, &watch, &instrumenter, &sources);
    let (stops, is_covered) = stops::choose(&watch.shapes, trace.steps.len());
    listing.warn((!is_covered).then(|| {
        format!("Events were fired at {} moments of the visit. Some elements showed only at others.", stops.len())
    }));

    for stop in stops {
        let tail = trace.steps.get(stop).map_or(trace.tail, |next| next.lead());
        let mut watch = Watch::new(Task::Fire, &is_library);
        let outcome =
            replayer.watch(&Plan { steps: &trace.steps[..stop], tail, ..whole }, &mut instrumenter, &mut watch)?;
        let Some(fired) = watch.fired else {
            let when = if stop == 0 { "as it loaded".into() } else { format!("after step {stop}") };
            let cause = if outcome.has_hung { "stopped responding" } else { "was left, or is no HTML" };
            listing.warn([format!("The handlers of the page {when} are missing: it {cause}.")]);
            continue;
        };
        listing.warn(fired.warnings);
        for bound in fired.handlers {
            let handler = naming::handler(&bound.event, bound.site, &instrumenter, &sources);
            let binding = handler.map(|handler| Binding { selector: bound.selector, handler });
            listing.bindings.extend(binding.filter(|binding| !listing.bindings.contains(binding)));
        }
    }
    let unread = instrumenter.uninstrumented().into_iter();
    listing.warn(unread.map(|script| format!("Handlers in {} cannot be seen: {}.", script.url, script.cause)));
    listing.warn(sources.warnings());
    Ok(listing)
}

impl Listing {
    fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }
}
