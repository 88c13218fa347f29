use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{BodyId, Focus, Keystroke, Millis, Modifier, Seed, Spot, TargetIndex, Viewport, is_default};

/// Every `after` in a step is milliseconds since the event before it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Action {
    /// Two presses make a double click.
    Click {
        spot: Spot,
        #[serde(default, skip_serializing_if = "is_default")]
        button: Button,
        #[serde(default, skip_serializing_if = "is_default")]
        modifiers: Vec<Modifier>,
        presses: Vec<ButtonPress>,
    },
    Hover {
        spot: Spot,
    },
    Drag(Drag),
    Wheel {
        spot: Spot,
        #[serde(default, skip_serializing_if = "is_default")]
        modifiers: Vec<Modifier>,
        ticks: Vec<Shift>,
        seed: Seed,
    },
    /// A scroll bar was used. The target `html` stands for the page.
    Scroll {
        target: TargetIndex,
        to: [f64; 2],
    },
    /// A run of characters.
    Type {
        focus: Focus,
        keys: Vec<Keystroke>,
    },
    /// One key that is not a character, or a chord.
    Press {
        focus: Focus,
        key: Keystroke,
    },
    /// Text from an input method, with the stages that it went through.
    Compose {
        focus: Focus,
        stages: Vec<String>,
        text: String,
        seed: Seed,
    },
    Paste {
        focus: Focus,
        text: String,
        #[serde(default, skip_serializing_if = "is_default")]
        html: String,
        seed: Seed,
    },
    /// A field got its whole value at once: from autofill, a picker or a test tool.
    Fill {
        focus: Focus,
        value: String,
        seed: Seed,
    },
    /// Options were chosen in a `select`.
    Select {
        target: TargetIndex,
        options: Vec<ChosenOption>,
        seed: Seed,
    },
    /// Files were chosen. There is no target where the input is not in the document.
    Upload {
        #[serde(default, skip_serializing_if = "is_default")]
        target: Option<TargetIndex>,
        files: Vec<ChosenFile>,
        seed: Seed,
    },
    Reload,
    /// Back (negative) or forward.
    History {
        delta: i32,
    },
    /// An address was entered.
    Visit {
        url: String,
    },
    Resize {
        viewport: Viewport,
    },
    CloseTab,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ButtonPress {
    pub after: Millis,
    pub held: Millis,
    pub seed: Seed,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Drag {
    pub from: Spot,
    /// Where `from` was in the viewport.
    pub start: [f64; 2],
    #[serde(default, skip_serializing_if = "is_default")]
    pub button: Button,
    #[serde(default, skip_serializing_if = "is_default")]
    pub modifiers: Vec<Modifier>,
    /// The pointer's way, each point measured from the start.
    pub path: Vec<Shift>,
    /// Milliseconds from the last point to the release.
    pub held: Millis,
    /// What lay under the pointer at the release.
    #[serde(default, skip_serializing_if = "is_default")]
    pub to: Option<Spot>,
    /// The browser's own drag and drop, rather than pointer events.
    #[serde(default, skip_serializing_if = "is_default")]
    pub native: bool,
    pub seed: Seed,
}

/// A distance `[x, y]` in CSS pixels.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Shift {
    pub after: Millis,
    pub by: [f64; 2],
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Button {
    #[default]
    Left,
    Middle,
    Right,
    /// A finger.
    Touch,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ChosenOption {
    pub value: String,
    pub label: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ChosenFile {
    pub name: String,
    pub content_type: String,
    pub body: BodyId,
}

impl Action {
    pub fn duration(&self) -> Millis {
        self.clone().delays_mut().into_iter().map(|delay| *delay).sum()
    }

    pub fn is_touch(&self) -> bool {
        matches!(self, Self::Click { button: Button::Touch, .. } | Self::Drag(Drag { button: Button::Touch, .. }))
    }

    /// Where its keys or its text go.
    pub fn focus(&self) -> Option<Focus> {
        match self {
            Self::Type { focus, .. }
            | Self::Press { focus, .. }
            | Self::Compose { focus, .. }
            | Self::Paste { focus, .. } => Some(*focus),
            _ => None,
        }
    }

    /// About how many input events make it.
    pub fn inputs(&self) -> usize {
        match self {
            Self::Click { presses, .. } => 1 + 2 * presses.len(),
            Self::Drag(drag) => 3 + drag.path.len(),
            Self::Wheel { ticks, .. } => 1 + ticks.len(),
            Self::Type { keys, .. } => 2 * keys.len(),
            Self::Press { .. } => 2,
            _ => 1,
        }
    }

    /// Every span of time within the action.
    pub fn delays_mut(&mut self) -> Vec<&mut Millis> {
        match self {
            Self::Click { presses, .. } => {
                presses.iter_mut().flat_map(|press| [&mut press.after, &mut press.held]).collect()
            }
            Self::Drag(drag) => drag.path.iter_mut().map(|shift| &mut shift.after).chain([&mut drag.held]).collect(),
            Self::Wheel { ticks, .. } => ticks.iter_mut().map(|tick| &mut tick.after).collect(),
            Self::Type { keys, .. } => keys.iter_mut().flat_map(Keystroke::delays_mut).collect(),
            Self::Press { key, .. } => key.delays_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// The element acted on, then the one that a drag ends on.
    pub fn targets_mut(&mut self) -> Vec<&mut TargetIndex> {
        match self {
            Self::Click { spot, .. } | Self::Hover { spot } | Self::Wheel { spot, .. } => vec![&mut spot.target],
            Self::Drag(Drag { from, to, .. }) => {
                [Some(from), to.as_mut()].into_iter().flatten().map(|spot| &mut spot.target).collect()
            }
            Self::Scroll { target, .. } | Self::Select { target, .. } => vec![target],
            Self::Upload { target, .. } => target.iter_mut().collect(),
            Self::Type { focus, .. }
            | Self::Press { focus, .. }
            | Self::Compose { focus, .. }
            | Self::Paste { focus, .. }
            | Self::Fill { focus, .. } => vec![&mut focus.target],
            Self::Reload | Self::History { .. } | Self::Visit { .. } | Self::Resize { .. } | Self::CloseTab => {
                Vec::new()
            }
        }
    }

    /// Where the pointer acts, or begins to.
    pub fn spot_mut(&mut self) -> Option<&mut Spot> {
        match self {
            Self::Click { spot, .. }
            | Self::Hover { spot }
            | Self::Wheel { spot, .. }
            | Self::Drag(Drag { from: spot, .. }) => Some(spot),
            _ => None,
        }
    }

    /// The seeds of its gestures, in order.
    pub fn seeds(&self) -> Vec<Seed> {
        match self {
            Self::Click { presses, .. } => presses.iter().map(|press| press.seed).collect(),
            Self::Type { keys, .. } => keys.iter().map(|key| key.seed).collect(),
            Self::Press { key: Keystroke { seed, .. }, .. }
            | Self::Drag(Drag { seed, .. })
            | Self::Wheel { seed, .. }
            | Self::Compose { seed, .. }
            | Self::Paste { seed, .. }
            | Self::Fill { seed, .. }
            | Self::Select { seed, .. }
            | Self::Upload { seed, .. } => vec![*seed],
            _ => Vec::new(),
        }
    }
}
