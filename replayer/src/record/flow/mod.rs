//! Reads a flow of Chrome's DevTools Recorder, as `@puppeteer/replay` defines it.

pub(crate) mod keys;
mod moves;
mod play;

use std::collections::BTreeMap;

use jstrace_trace::{Flaw, Viewport, nests_too_deep, text_of_file};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use url::Url;

pub use moves::record_moves;

/// As in the Recorder.
const USUAL_TIMEOUT: f64 = 5000.0;
const LARGEST_BYTES: usize = 16 << 20;

#[derive(Debug, Clone)]
pub struct Flow {
    /// Where its first `navigate` goes.
    pub url: Url,
    /// That of a `setViewport` before it.
    pub viewport: Option<Viewport>,
    /// Those after it.
    steps: Vec<FlowStep>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
struct FlowStep {
    /// From 1.
    #[serde(skip)]
    number: usize,
    timeout: Option<f64>,
    target: Option<String>,
    #[serde(default)]
    asserted_events: Vec<Value>,
    #[serde(flatten)]
    query: Query,
    #[serde(flatten)]
    act: Act,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Query {
    #[serde(default)]
    frame: Vec<usize>,
    #[serde(default, deserialize_with = "selectors")]
    selectors: Vec<Vec<String>>,
    #[serde(skip_deserializing)]
    avoid: Vec<String>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
enum Act {
    Click(Click),
    DoubleClick(Click),
    Hover,
    Change { value: String },
    KeyDown { key: String },
    KeyUp { key: String },
    Scroll { x: Option<f64>, y: Option<f64> },
    Navigate { url: String },
    SetViewport { width: u32, height: u32 },
    WaitForElement(Awaited),
    WaitForExpression { expression: String },
    EmulateNetworkConditions { download: f64, upload: f64, latency: f64 },
    CustomStep { name: String },
    Close,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Click {
    offset_x: Option<f64>,
    offset_y: Option<f64>,
    #[serde(default)]
    button: FlowButton,
    #[serde(default)]
    duration: f64,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum FlowButton {
    #[default]
    #[serde(rename(serialize = "left"))]
    Primary,
    #[serde(rename(serialize = "middle"))]
    Auxiliary,
    #[serde(rename(serialize = "right"))]
    Secondary,
    Back,
    Forward,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
struct Awaited {
    operator: Operator,
    count: usize,
    visible: bool,
    attributes: BTreeMap<String, String>,
    properties: serde_json::Map<String, Value>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
enum Operator {
    #[serde(rename = ">=")]
    AtLeast,
    #[serde(rename = "==")]
    Exactly,
    #[serde(rename = "<=")]
    AtMost,
}

impl Flow {
    /// An error goes on a sentence that begins with the file. With `origin`, the flow runs there instead of on its own.
    pub fn parse(bytes: &[u8], origin: Option<&Url>) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct File {
            timeout: Option<f64>,
            steps: Vec<Value>,
        }
        let text = text_of_file(bytes).map_err(|_| Flaw::NotText.to_string())?;
        if text.len() > LARGEST_BYTES || nests_too_deep(&text) {
            return Err(format!("is larger than {} MiB or nested too deeply, which no flow is.", LARGEST_BYTES >> 20));
        }
        let file: File = serde_json::from_str(&text)
            .map_err(|cause| format!("is not a flow: {cause}. In the Recorder, export it as JSON."))?;
        let (mut start, mut viewport, mut steps) = (None::<(Url, Url)>, None, Vec::new());
        for (json, number) in file.steps.into_iter().zip(1..) {
            let broken = |cause| format!("step {number} is not valid: {cause}.");
            let mut step = FlowStep::read(json).map_err(broken)?;
            (step.number, step.timeout) = (number, step.timeout.or(file.timeout));
            match (&mut step.act, &start) {
                (Act::SetViewport { width, height }, None) => {
                    viewport = Some(Viewport { width: *width, height: *height })
                }
                (Act::Navigate { url }, _) => {
                    let own = web_address(url).map_err(broken)?;
                    let is_of_app = start.as_ref().is_none_or(|(first, _)| first.origin() == own.origin());
                    let moved = origin
                        .filter(|_| is_of_app)
                        .and_then(|origin| origin.join(&own[url::Position::BeforePath..]).ok());
                    *url = moved.as_ref().unwrap_or(&own).to_string();
                    if start.is_some() { steps.push(step) } else { start = Some((own.clone(), moved.unwrap_or(own))) }
                }
                _ => steps.push(step),
            }
        }
        let url = start.map(|(_, url)| url).or(origin.cloned());
        Ok(Self { url: url.ok_or("has no `navigate` step. Give the address at which it begins.")?, viewport, steps })
    }
}

impl FlowStep {
    fn read(json: Value) -> Result<Self, String> {
        let step: Self = serde_json::from_value(json).map_err(|cause| cause.to_string())?;
        let needs_element = matches!(
            step.act,
            Act::Click(_) | Act::DoubleClick(_) | Act::Hover | Act::Change { .. } | Act::WaitForElement(_)
        );
        match &step.act {
            _ if needs_element && step.query.selectors.is_empty() => Err("it has no `selectors`".into()),
            _ if step.target.as_ref().is_some_and(|target| target != "main") => {
                Err("it is in another tab, or a frame of another origin, where input is not recorded".into())
            }
            _ if step.timeout.is_some_and(|timeout| timeout < 0.0) => Err("its `timeout` is negative".into()),
            Act::KeyDown { key } | Act::KeyUp { key } if keys::named(key).is_none() => {
                Err(format!("{key:?} is no key"))
            }
            Act::SetViewport { width, height } if !(Viewport { width: *width, height: *height }).is_valid() => {
                Err("its viewport is out of range".into())
            }
            _ => Ok(step),
        }
    }
}

impl Default for Awaited {
    fn default() -> Self {
        Self {
            operator: Operator::AtLeast,
            count: 1,
            visible: true,
            attributes: BTreeMap::new(),
            properties: Default::default(),
        }
    }
}

fn web_address(address: &str) -> Result<Url, String> {
    let url = Url::parse(address).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.ok_or_else(|| format!("{address:?} is not an http or https address"))
}

fn selectors<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Vec<Vec<String>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a selector must be text, or a list of texts")]
    enum Selector {
        One(String),
        Parts(Vec<String>),
    }
    let parts = |selector| match selector {
        Selector::One(part) => vec![part],
        Selector::Parts(parts) => parts,
    };
    Ok(Vec::deserialize(from)?.into_iter().map(parts).collect())
}
