use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::is_default;

/// An index into the trace's `targets`.
pub type TargetIndex = usize;

/// Several descriptions of one element, because any one of them can shift when steps are dropped.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Target {
    pub tag: String,
    /// The ARIA role, given or implied.
    #[serde(skip_serializing_if = "is_default")]
    pub role: String,
    /// Its label or short text.
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub id: String,
    #[serde(skip_serializing_if = "is_default")]
    pub test_id: String,
    #[serde(skip_serializing_if = "is_default")]
    pub classes: Vec<String>,
    /// Attributes that tell it from others, such as `name`, `type` and `href`. Never what was typed into it.
    #[serde(skip_serializing_if = "is_default")]
    pub attributes: BTreeMap<String, String>,
    /// The row, card or list item that holds it.
    #[serde(skip_serializing_if = "is_default")]
    pub item: Option<Item>,
    /// The ids of its ancestors, nearest first.
    #[serde(skip_serializing_if = "is_default")]
    pub within: Vec<String>,
    /// Tag and position among like siblings, from the root down and through shadow roots: `body:0/ul:0/li:2`.
    pub path: String,
    /// The `iframe` that holds it.
    #[serde(skip_serializing_if = "is_default")]
    pub frame: Option<Box<Target>>,
    /// The frame of another origin that holds it, and `frame` too.
    #[serde(skip_serializing_if = "is_default")]
    pub foreign_frame: Option<ForeignFrame>,
    #[serde(skip_serializing_if = "is_default")]
    pub disabled: bool,
    /// How an export finds it. Only a replay can tell what is unique, so only `reduce` stores this.
    #[serde(skip_serializing_if = "is_default")]
    pub locator: Vec<LocatorPart>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Item {
    /// Its test id or id.
    #[serde(skip_serializing_if = "is_default")]
    pub key: String,
    /// Its text, without that of the target.
    pub text: String,
}

/// A frame as it knows itself, since the page around it is closed to it.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub struct ForeignFrame {
    /// Without query and fragment.
    pub address: String,
    /// Its index among the frames of its parent, and those of its ancestors, from the top. -1 is a frame in a shadow tree.
    pub place: Vec<i32>,
}

/// One link of a chain that narrows the page down to one element.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "by", rename_all = "camelCase")]
pub enum LocatorPart {
    TestId {
        id: String,
    },
    Role {
        role: String,
        #[serde(default, skip_serializing_if = "is_default")]
        name: Option<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        exact: bool,
    },
    Label {
        text: String,
        exact: bool,
    },
    Placeholder {
        text: String,
        exact: bool,
    },
    Text {
        text: String,
        exact: bool,
    },
    Css {
        selector: String,
    },
    /// Keeps the elements that contain this text.
    HasText {
        text: String,
    },
    Nth {
        index: usize,
    },
    /// Goes into the document of the frame found so far.
    Frame,
}

/// A point on an element.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Spot {
    pub target: TargetIndex,
    /// `[x, y]` from the corner of its padding box; absent for its centre.
    #[serde(default, skip_serializing_if = "is_default")]
    pub offset: Option<[f64; 2]>,
}
