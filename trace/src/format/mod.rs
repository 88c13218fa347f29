//! The types that are stored. Their comments become the descriptions in `docs/trace.schema.json`.

mod action;
mod entropy;
mod environment;
mod key;
mod network;
mod step;
mod storage;
mod symptom;
mod target;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use action::*;
pub use entropy::*;
pub use environment::*;
pub use key::*;
pub use network::*;
pub use step::*;
pub use storage::*;
pub use symptom::*;
pub use target::*;

/// The format version that this release writes, and the newest that it reads.
pub const VERSION: u32 = 1;

/// Milliseconds.
pub type Millis = f64;

/// One recorded visit, with all that is needed to replay it offline.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Trace {
    /// The version of the format.
    pub version: u32,
    /// The address at which the visit began.
    pub url: String,
    pub environment: Environment,
    /// Whether the page recorded the visit itself, and so could call `jstrace.report`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub script_tag: bool,
    /// What to look for when no symptom is given. `reduce` stores the one that it used.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub symptom: Option<Symptom>,
    /// The uncaught errors of the visit, in order.
    #[serde(default)]
    pub errors: Vec<PageError>,
    /// What the visit did that cannot be replayed.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The dialogs that opened before the first step, with their answers.
    #[serde(default, skip_serializing_if = "is_default")]
    pub dialogs: Vec<Dialog>,
    pub steps: Vec<Step>,
    /// Milliseconds from the end of the last step to the end of the visit.
    pub tail: Millis,
    /// The popups and other tabs, in the order in which they opened.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tabs: Vec<Tab>,
    /// The elements that steps refer to, by index.
    pub targets: Vec<Target>,
    #[serde(default)]
    pub storage: Storage,
    #[serde(default)]
    pub entropy: Entropy,
    /// Requests with their answers, in the order in which they were made.
    pub exchanges: Vec<Exchange>,
    #[serde(default)]
    pub sockets: Vec<Socket>,
    /// By the address of the script.
    #[serde(default, skip_serializing_if = "is_default")]
    pub source_maps: BTreeMap<String, SourceMap>,
    pub bodies: Bodies,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SourceMap {
    /// Its own address, which those of its sources are relative to.
    pub url: String,
    pub body: BodyId,
}

impl Trace {
    /// The JSON Schema of the current version.
    pub fn schema() -> schemars::Schema {
        schemars::schema_for!(Trace)
    }

    /// The symptom to look for where none is given: the stored one, else the last uncaught error.
    pub fn default_symptom(&self) -> Option<Symptom> {
        self.symptom.clone().or_else(|| self.errors.last().map(|error| Symptom::SameError { error: error.clone() }))
    }

    /// The address, without its query, and the bytes of each script or page whose address is `file` or ends in it.
    pub fn scripts_named(&self, file: &str) -> Vec<(&str, Cow<'_, [u8]>)> {
        let ending = format!("/{}", file.trim_start_matches("./").trim_start_matches('/'));
        let scripts = self.exchanges.iter().filter_map(|exchange| {
            let Answer::Response(response) = &exchange.answer else { return None };
            let address = exchange.url.split(['?', '#']).next()?;
            let is_named = address == file || address.ends_with(&ending);
            (is_named && exchange.kind != RequestKind::Style).then(|| (address, self.bodies.bytes(&response.body)))
        });
        scripts.collect()
    }

    pub fn has_touch(&self) -> bool {
        self.environment.touch_points > 0 || self.steps.iter().any(|step| step.action.is_touch())
    }

    /// Whether a step acts in a frame of another origin, or passes over one.
    pub fn has_foreign_targets(&self) -> bool {
        self.targets.iter().any(|target| target.foreign_frame.is_some())
    }

    pub fn add_source_map(&mut self, script: String, url: String, bytes: Vec<u8>) {
        self.source_maps.insert(script, SourceMap { url, body: self.bodies.insert(bytes) });
    }

    /// The code that a `Reaches` symptom waits for.
    pub fn code_of(&self, symptom: &Symptom) -> Option<Stretch> {
        let Symptom::Reaches { file, line, generated } = symptom else { return None };
        let served =
            || Some(Stretch { script: self.scripts_named(file).first()?.0.into(), line: *line, from: 1, to: None });
        generated.clone().or_else(served)
    }

    pub fn drop_unused_bodies(&mut self) {
        let mut used: HashSet<_> = self.source_maps.values().map(|map| &map.body).collect();
        for exchange in &self.exchanges {
            used.extend(&exchange.body);
            if let Answer::Response(response) = &exchange.answer {
                used.insert(&response.body);
            }
        }
        for step in &self.steps {
            if let Action::Upload { files, .. } = &step.action {
                used.extend(files.iter().map(|file| &file.body));
            }
        }
        self.bodies.0.retain(|id, _| used.contains(id));
    }

    /// Drops the targets that no step refers to, and renumbers the rest.
    pub fn drop_unused_targets(&mut self) {
        let old = std::mem::take(&mut self.targets);
        let mut renumbered = vec![None; old.len()];
        for index in self.steps.iter_mut().flat_map(Step::targets_mut) {
            *index = *renumbered[*index].get_or_insert_with(|| {
                self.targets.push(old[*index].clone());
                self.targets.len() - 1
            });
        }
    }
}

/// Lets a field that has its default value stay out of the file.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
