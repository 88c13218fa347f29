//! Analysis from the states of a replay: probes collect them, and each handler is analysed alone from its own.

mod audit;
mod importing;
mod probes;
mod samples;
mod units;

use std::collections::HashMap;
use std::time::Duration;

use jstrace_trace::{Answer, RequestKind, Trace};
use url::Url;

pub use audit::Audit;
pub(crate) use importing::Observed;
pub use probes::Probing;

use crate::browser::{Markup, Tree};
use crate::flow::Goal;
use crate::report::Report;
use crate::scripts::Scripts;
use crate::with_deep_stack;

/// The scripts of a trace. Its methods give errors as sentences.
pub struct Visit<'t> {
    scripts: Scripts<'t>,
    pages: Vec<Url>,
}

impl<'t> Visit<'t> {
    pub fn of(trace: &'t Trace) -> Result<Self, String> {
        let mut scripts = Scripts::new(trace);
        // The variables of a library's closures are not collected.
        scripts.follows_small_libraries = false;
        let loaded = trace.exchanges.iter().filter_map(|exchange| {
            let Answer::Response(response) = &exchange.answer else { return None };
            Some((exchange.kind, response, Url::parse(&exchange.url).ok()?))
        });
        let (mut pages, mut external) = (Vec::new(), Vec::new());
        for (kind, response, url) in loaded {
            let is_markup = kind == RequestKind::Document
                && response.status == 200
                && response.header("content-type").is_none_or(|it| it.contains("html"));
            pages.extend((is_markup && !pages.contains(&url)).then(|| url.clone()));
            external.extend(response.is_script(kind).then_some(url));
        }
        with_deep_stack(|| {
            let mut encoding = None;
            for page in pages.iter().filter_map(|url| scripts.page(url).ok()) {
                let encoding = *encoding.get_or_insert(page.encoding);
                for script in Markup::parse(&page.text, &mut Tree::new()).into_iter().flat_map(|markup| markup.scripts)
                {
                    match script.address.map(|address| page.url.join(&address)) {
                        Some(Ok(url)) if external.contains(&url) => drop(scripts.external(&url, script.goal, encoding)),
                        Some(_) => {}
                        None => drop(scripts.within(&page, script.range, script.goal)),
                    }
                }
            }
            external
                .iter()
                .for_each(|url| drop(scripts.external(url, Goal::Either, encoding.unwrap_or(encoding_rs::UTF_8))));
            Ok(())
        })?;
        Ok(Self { scripts, pages })
    }

    /// The text of each file that has probes in it, by its address.
    pub fn probed_files(&self, probing: Probing) -> Result<HashMap<String, String>, String> {
        with_deep_stack(|| Ok(probes::probed_files(&self.scripts.all(), probing)))
    }

    /// `messages` are those of `Probing::States`. What is not begun within `time` is named as late.
    pub fn check(&self, messages: &[String], time: Duration, infers: bool) -> Result<Report, String> {
        let page =
            self.pages.first().and_then(|url| self.scripts.page(url).ok()).ok_or("The trace has no HTML page.")?;
        units::check(&self.scripts, &page, &samples::Samples::read(messages, &self.scripts.all()), time, infers)
    }

    /// Compares what a replay saw, by the messages of `Probing::Values`, with the analysis of the whole pages.
    pub fn audit(&self, messages: &[String]) -> Result<Audit, String> {
        with_deep_stack(|| audit::audit(&self.scripts, &self.pages, messages))
    }
}
