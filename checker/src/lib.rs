//! Gives the analyzer its input: the files of a site or a folder, and the states of a replay.

mod replaying;
mod sarif;
mod site;

pub use replaying::{audit_trace, check_trace};
pub use sarif::to_sarif;
pub use site::Site;
