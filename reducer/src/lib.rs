//! Cuts a trace to the steps that show its symptom, and exports the result.

mod against;
mod explanation;
mod export;
mod pipeline;
mod report;
mod search;

pub use against::{AgainstError, Verdict, replay_against};
pub use explanation::{Cause, Explanation, Handler, Place, photograph};
pub use export::{
    BugReport, Export, ExportError, browser_of, html_of, to_devtools, to_html, to_markdown, to_playwright,
};
pub use jstrace_slicer::Level;
pub use pipeline::survey::{Cost, Kept, Overhead, Slices, survey_overhead, survey_slices};
pub use pipeline::{Progress, Reduction, Strategy, reduce};
pub use report::{BeforeAfter, ReduceReport, ReplayReport, SliceReport, Stage};
