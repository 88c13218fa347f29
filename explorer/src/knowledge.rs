//! What the static analysis says of the app, before any move is made.

use std::time::Duration;

use jstrace_analyzer::{Dependences, Event};
use jstrace_checker::{Site, dependences_of};
use jstrace_replayer::{ChromeOptions, KnownEvent, Wishes};
use url::Url;

use crate::relation::Relation;

/// The page gets them with each load.
const MOST_CONSTANTS: usize = 200;

#[derive(Default)]
pub(crate) struct Knowledge {
    pub(crate) wishes: Wishes,
    pub(crate) relation: Relation,
}

/// An error is a sentence.
pub(crate) fn knowledge_of(url: &Url, chrome: &ChromeOptions, time: Duration) -> Result<Knowledge, String> {
    let found = dependences_of(&Site::at(url.clone())?, chrome, time)?;
    let relation = Relation::of(&found);
    let Dependences { events, strings: mut texts, mut numbers, .. } = found;
    texts.truncate(MOST_CONSTANTS);
    numbers.retain(|number| number.is_finite());
    numbers.truncate(MOST_CONSTANTS);
    let known = |Event { selector, r#type, .. }| KnownEvent { selector, event: r#type };
    let events = events.into_iter().map(known).collect();
    Ok(Knowledge { wishes: Wishes { avoid: Vec::new(), events, texts, numbers }, relation })
}
