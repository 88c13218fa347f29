//! The dependences among a site's events, with the handlers that only a browser can find.

use std::time::Duration;

use jstrace_analyzer::{Dependences, HiddenHandler, find_dependences};
use jstrace_handlers::{Binding, list_handlers};
use jstrace_replayer::{ChromeOptions, Error, record_load};
use jstrace_trace::Trace;
use url::Url;

use crate::Site;

/// Chrome is started only for a page with a library that is not followed. A page whose analysis takes longer than
/// `time` has all its dependences assumed. An error is a sentence.
pub fn dependences_of(site: &Site, chrome: &ChromeOptions, time: Duration) -> Result<Dependences, String> {
    let find_handlers = |page: &Url| {
        let trace = site.as_trace(page).map_or_else(|| record_load(chrome, page.clone()), Ok);
        trace.and_then(|trace| hidden_handlers(&trace, chrome)).map_err(|error| error.to_string())
    };
    find_dependences(site, &site.pages, &find_handlers, time)
}

pub(crate) fn hidden_handlers(trace: &Trace, chrome: &ChromeOptions) -> Result<Vec<HiddenHandler>, Error> {
    let hidden =
        |Binding { selector, handler }| HiddenHandler { selector, event: handler.event, source: handler.source };
    Ok(list_handlers(trace, chrome)?.bindings.into_iter().map(hidden).collect())
}
