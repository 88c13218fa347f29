//! What the probes send. Mirrors `checker/page/snapshot.ts`.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::flow::{FunctionId, SiteId};
use crate::scripts::Script;

/// A part of the heap. Of a primitive only its type is kept, so that the branches which the visit did not take are open.
#[derive(Deserialize)]
pub(super) struct Snapshot {
    pub(super) roots: Vec<Seen>,
    pub(super) objects: Vec<SeenObject>,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(untagged)]
pub(super) enum Seen {
    Object(usize),
    /// A letter of the notation in `api/types.rs`.
    Other(char),
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct SeenObject {
    /// The nearest of the browser's in its chain of prototypes.
    pub(super) interface: String,
    /// Present where a script has made it.
    pub(super) prototype: Option<Seen>,
    pub(super) tag: Option<String>,
    pub(super) function: Option<(u32, u32)>,
    pub(super) properties: Vec<(String, Seen)>,
    pub(super) items: Option<Vec<Seen>>,
    pub(super) keys: Option<Vec<Seen>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Message {
    Entered { script: u32, function: u32, event: String, target: String, state: Snapshot },
    Gave { script: u32, site: u32, result: Snapshot },
    Ids(Vec<(String, String)>),
}

#[derive(Default)]
pub(super) struct Samples {
    /// By function, type of event and target.
    pub(super) entries: BTreeMap<(FunctionId, String, String), Vec<Snapshot>>,
    pub(super) results: FxHashMap<SiteId, Vec<Snapshot>>,
    /// The sites with results, by what they call and their number of arguments.
    pub(super) alike: FxHashMap<(String, usize), Vec<SiteId>>,
    /// The tag of each element that had an id.
    pub(super) ids: BTreeMap<String, String>,
}

/// A function is analysed apart for this many targets of one event. The others are joined.
const MOST_TARGETS: usize = 3;

impl Samples {
    /// The page could send anything, so what names no code is dropped.
    pub(super) fn read(messages: &[String], scripts: &[Arc<Script>]) -> Self {
        let mut samples = Self::default();
        let code = |script: u32| scripts.get(script as usize).map(|script| &script.code);
        for message in messages.iter().filter_map(|text| serde_json::from_str(text).ok()) {
            match message {
                Message::Entered { script, function, event, target, state }
                    if code(script).is_some_and(|it| it.functions.len() > function as usize) =>
                {
                    let mut key = (FunctionId { script, index: function }, event, target);
                    let targets = samples.entries.keys().filter(|other| (other.0, &other.1) == (key.0, &key.1)).count();
                    if targets >= MOST_TARGETS && !samples.entries.contains_key(&key) {
                        key.2 = "other targets".into();
                    }
                    samples.entries.entry(key).or_default().push(state);
                }
                Message::Gave { script, site, result }
                    if code(script).is_some_and(|it| it.sites.len() > site as usize) =>
                {
                    let site = SiteId { script, index: site };
                    if !samples.results.contains_key(&site) {
                        samples.alike.entry(callee_at(&scripts[script as usize], site)).or_default().push(site);
                    }
                    samples.results.entry(site).or_default().push(result);
                }
                Message::Ids(ids) => samples.ids.extend(ids),
                _ => {}
            }
        }
        samples
    }
}

pub(super) fn callee_at(script: &Script, site: SiteId) -> (String, usize) {
    let site = script.site(site);
    let dot = if site.focus == site.subject { "" } else { "." };
    (format!("{dot}{}", site.focus.source_text(script.text())), site.arity)
}
