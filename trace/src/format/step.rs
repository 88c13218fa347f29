use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Action, Millis, Spot, TargetIndex, Viewport, is_default};

/// A step's number in the recording, from 1. It stays when other steps are dropped.
pub type StepId = u32;

/// The id of the hovers that `reduce` makes from the pointer's way.
pub const UNRECORDED_STEP: StepId = 0;

/// 0 for the tab in which the visit began, and from 1 a place in the trace's `tabs`.
pub type TabId = u32;

pub const FIRST_TAB: TabId = 0;

/// A popup or another tab.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Tab {
    /// The last step that had begun when it opened.
    #[serde(default, skip_serializing_if = "is_default")]
    pub step: Option<StepId>,
    /// Whether a page opened it. One that the person opened begins with its first `visit`.
    pub by_page: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub viewport: Option<Viewport>,
}

/// One thing that a person did, with the events that belong to it.
/// Its time runs: the approach, then the pause, then the action.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Step {
    /// Its number in the recording, from 1; 0 for a hover that `reduce` made from the pointer's way.
    pub id: StepId,
    /// 0 for the tab in which the visit began, and from 1 a place in `tabs`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tab: TabId,
    /// The pointer's way since the previous step.
    #[serde(default, skip_serializing_if = "is_default")]
    pub approach: Vec<Waypoint>,
    pub pause: Millis,
    pub action: Action,
    /// The dialogs that opened before the next step, with their answers.
    #[serde(default, skip_serializing_if = "is_default")]
    pub dialogs: Vec<Dialog>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Waypoint {
    pub after: Millis,
    pub spot: Spot,
}

/// `alert`, `confirm`, `prompt` or a question on leaving.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Dialog {
    pub message: String,
    pub accepted: bool,
    /// What was entered in a `prompt`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub text: String,
}

impl Step {
    /// Milliseconds from the end of the previous step to the end of this one.
    pub fn duration(&self) -> Millis {
        self.lead() + self.action.duration()
    }

    /// Milliseconds from the end of the previous step to the action.
    pub fn lead(&self) -> Millis {
        self.approach.iter().map(|waypoint| waypoint.after).sum::<Millis>() + self.pause
    }

    /// Has the pointer jump to its target, at the same time as before.
    pub fn drop_approach(&mut self) {
        self.pause = self.lead();
        self.approach.clear();
    }

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut TargetIndex> {
        self.approach.iter_mut().map(|waypoint| &mut waypoint.spot.target).chain(self.action.targets_mut())
    }
}
