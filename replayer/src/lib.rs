//! Drives Chrome: records a visit, and replays it on a virtual clock with the network closed.

mod answers;
mod chrome;
mod error;
mod record;
mod replay;

pub use answers::{Gaps, GivenAnswer};
pub use chrome::ChromeOptions;
pub use error::Error;
pub use record::{Flow, RecordOptions, record, record_flow, record_load, record_moves};
pub use replay::live::{
    Counted, Counts, Effects, Ending, Gesture, KnownEvent, LiveApp, Made, Move, Offer, Script, Visit, Wishes,
};
pub use replay::watch::{Bound, Fired, Handled, Task, Watch};
pub use replay::{
    Address, Aftermath, Approach, Divergence, Fate, Followed, Hooks, Manner, Outcome, Picture, Plan, Probe, Replayer,
    StepOutcome, StorageArea, Usage,
};
