//! Gives the analyzer its input: the files of a site or a folder, and the states of a replay.

mod dependences;
mod drawing;
mod replaying;
mod sarif;
mod site;

pub use dependences::dependences_of;
pub use drawing::{to_dot, to_svg};
pub use replaying::{audit_trace, check_trace};
pub use sarif::to_sarif;
pub use site::Site;
