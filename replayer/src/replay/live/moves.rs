//! What can be done to a live page. Mirrors `page/live/offers.ts`.

use std::fmt;

use jstrace_trace::Millis;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::replay::Address;

/// How far a `Pull` goes.
pub(crate) const PULL: [f64; 2] = [90.0, 45.0];

/// What the page is to know as it makes its offers.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Wishes {
    /// CSS selectors of elements to leave alone.
    pub avoid: Vec<String>,
    pub events: Vec<KnownEvent>,
    /// Constants of the app's scripts, the likelier first.
    pub texts: Vec<String>,
    pub numbers: Vec<f64>,
}

#[derive(Debug, Clone, Serialize)]
pub struct KnownEvent {
    pub selector: String,
    pub event: String,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Offer {
    #[serde(flatten)]
    pub intent: Move,
    /// The same for the same gesture on the like elements of a list.
    pub family: String,
    /// How likely it is to matter, up to 1.
    pub weight: f64,
    /// The events of `Wishes` that it sets off.
    pub fires: Vec<usize>,
    /// Those that any move may, such as the pointer's leaving another element.
    pub incidental: Vec<usize>,
    /// Whether it does nothing besides.
    pub is_accounted: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Deserialize)]
pub struct Move {
    /// A key that the page made; empty for the browser's own buttons.
    pub element: String,
    pub gesture: Gesture,
    /// Whether a `confirm` or a `prompt` is cancelled.
    #[serde(default)]
    pub declines: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Gesture {
    Click,
    /// A click on a checkbox, which undoes the one before.
    Toggle,
    DoubleClick,
    RightClick,
    Hover,
    /// A click on a field, and keys that replace its text.
    Type {
        text: String,
        enters: bool,
    },
    /// The value of a picker.
    Set(String),
    Choose(String),
    Press(String),
    DragTo(String),
    /// A short drag to nowhere in particular.
    Pull,
    Reload,
    Back,
    Wait,
}

/// A move as it was made, which `record_moves` can make again.
#[derive(Debug, Clone)]
pub struct Made {
    pub intent: Move,
    /// Virtual time that passed for what it set off.
    pub waited: Millis,
    pub(crate) address: Option<Address>,
    pub(crate) destination: Option<Address>,
}

impl Gesture {
    pub fn gives_value(&self) -> bool {
        matches!(self, Self::Type { .. } | Self::Set(_) | Self::Choose(_))
    }
}

/// The parameters of `Page.handleJavaScriptDialog`.
pub(crate) fn dialog_answer(declines: bool) -> Value {
    json!({ "accept": !declines, "promptText": "a" })
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let element = &self.element;
        match &self.gesture {
            Gesture::Click | Gesture::Toggle => write!(f, "click {element}"),
            Gesture::DoubleClick => write!(f, "double-click {element}"),
            Gesture::RightClick => write!(f, "right-click {element}"),
            Gesture::Hover => write!(f, "hover over {element}"),
            Gesture::Type { text, enters: false } => write!(f, "type {text:?} into {element}"),
            Gesture::Type { text, enters: true } => write!(f, "type {text:?} and Enter into {element}"),
            Gesture::Set(value) | Gesture::Choose(value) => write!(f, "choose {value:?} in {element}"),
            Gesture::Press(key) => write!(f, "press {key:?} in {element}"),
            Gesture::DragTo(place) => write!(f, "drag {element} to {place}"),
            Gesture::Pull => write!(f, "drag {element}"),
            Gesture::Reload => f.write_str("reload"),
            Gesture::Back => f.write_str("go back"),
            Gesture::Wait => f.write_str("wait"),
        }?;
        f.write_str(if self.declines { " and cancel" } else { "" })
    }
}
