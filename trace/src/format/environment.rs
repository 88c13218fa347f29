use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Millis, is_default};

/// The browser as the page saw it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Environment {
    /// When the visit began, in milliseconds since 1970.
    pub started: Millis,
    pub viewport: Viewport,
    pub pixel_ratio: f64,
    /// The default locale of `Intl`.
    pub locale: String,
    /// `navigator.languages`.
    pub languages: Vec<String>,
    /// An IANA name, such as `Asia/Kolkata`.
    pub time_zone: String,
    pub user_agent: String,
    /// `navigator.platform`.
    pub platform: String,
    pub prefers_dark: bool,
    pub prefers_reduced_motion: bool,
    /// `navigator.maxTouchPoints`, where a finger is the main pointer.
    #[serde(default, skip_serializing_if = "is_default")]
    pub touch_points: u8,
}

/// The size of the page's window, in CSS pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Viewport {
    pub width: u32,
    pub height: u32,
}

impl Viewport {
    /// The longest side. Chrome allocates the whole surface, so a larger one can exhaust memory.
    pub const MAX_SIDE: u32 = 16_384;

    pub fn is_valid(self) -> bool {
        [self.width, self.height].iter().all(|side| (1..=Self::MAX_SIDE).contains(side))
    }
}

impl Default for Viewport {
    fn default() -> Self {
        Self { width: 1280, height: 720 }
    }
}
