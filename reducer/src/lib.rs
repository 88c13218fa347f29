//! Cuts a trace to the steps that show its symptom, and exports the result.

mod explanation;
mod export;
mod pipeline;
mod report;
mod search;

pub use explanation::{Dependence, Explanation, explain};
pub use export::{BugReport, ExportError, browser_of, to_playwright};
pub use jstrace_slicer::Level;
pub use pipeline::survey::{Cost, Kept, Overhead, Slices, survey_overhead, survey_slices};
pub use pipeline::{Progress, Reduction, Strategy, reduce};
pub use report::{BeforeAfter, ReduceReport, ReplayReport, SliceReport, Stage};
