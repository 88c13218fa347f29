//! Instruments scripts, and finds the events that a symptom depends on. It does no I/O, and knows nothing of Chrome.

mod graph;
mod instrumenter;
mod places;
mod rewrite;
mod slice;

pub use graph::{Chunk, Fault, Graph, Realm};
pub use instrumenter::{Function, Instrumenter, Question, Uninstrumented};
pub use places::{Place, Watched};
pub use rewrite::Misuse;
pub use slice::{Cause, Dependence, Level, Naming, Reason, Value, Way};
