//! Instruments scripts, and finds the events that a symptom depends on. It does no I/O, and knows nothing of Chrome.

mod instrumenter;
mod places;
mod rewrite;

pub use instrumenter::{Instrumenter, Question, Uninstrumented};
pub use places::Place;
pub use rewrite::Misuse;
