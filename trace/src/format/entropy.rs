use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Millis, StepId, is_default};

/// Starts a stream of `Math.random` values. Each gesture and each load has its own, so that dropping
/// one step does not shift the values of another.
pub type Seed = u32;

/// The nondeterministic inputs that steps do not hold themselves.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Entropy {
    pub loads: Vec<Load>,
    /// What the clocks showed. They hold only while every step keeps its time, so `reduce` drops them if it can.
    pub readings: Vec<Reading>,
    /// What `crypto` gave.
    pub draws: Vec<Draw>,
}

/// The start of a page, a cross-origin frame or a worker.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Load {
    pub url: String,
    /// The last step that had begun.
    #[serde(default, skip_serializing_if = "is_default")]
    pub step: Option<StepId>,
    pub seed: Seed,
    /// `performance.timeOrigin`.
    pub time_origin: Millis,
}

/// Whose code was running: the seed of a gesture or load, and that of the timer or request descended from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Cause(pub Seed, pub Seed);

/// From its `nth` look on, the cause saw this value on this clock.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Reading {
    pub cause: Cause,
    pub clock: Clock,
    pub nth: u32,
    pub value: Millis,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Clock {
    Date,
    Performance,
    /// The `timeStamp` of an input event.
    Event,
    /// The argument of an animation frame's callback.
    Frame,
}

/// The next random bytes that the cause got from `crypto`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Draw {
    pub cause: Cause,
    pub hex: String,
}
