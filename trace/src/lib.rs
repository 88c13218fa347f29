//! The trace format: its types, reading and writing, grouping events into steps, and masking secrets.
//!
//! This crate knows nothing of Chrome.

mod assembly;
mod event;
mod format;
mod grouping;
mod reading;
mod secrets;
mod validation;
mod wording;
mod writing;

pub use assembly::{Assembly, AssemblyError, Report, SocketLog, elapsed};
pub use event::{Event, EventKind, Place};
pub use format::*;
pub use grouping::{Grouped, group_into_steps};
pub use reading::{
    Flaw, ReadError, nests_too_deep, parse_trace, parse_trace_with_text, read_file, read_trace, text_of_file,
};
pub use secrets::Secrets;
pub use validation::validate;
pub use wording::printable;
pub use writing::{WriteError, check_writable, write_atomically, write_trace};
