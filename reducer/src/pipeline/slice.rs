//! One instrumented replay, and the steps that its graph says the symptom depends on.

use jstrace_replayer::{Error, Followed};
use jstrace_slicer::{Fault, Graph, Level, Uninstrumented};

use super::narrow::Start;
use super::oracle::Guide;
use super::trials::{Shown, Trials};
use crate::report::SliceReport;
use crate::search::{self, Growth, Widened};

/// A slice is to be small, so it grows by little.
const SLICE_GROWTH: Growth = Growth { first: 1, factor: 1.15 };
/// Most bugs take three or four steps, a test that fails teaches little, and a search takes out what is too much.
const GUIDE_GROWTH: Growth = Growth { first: 4, factor: 1.7 };
/// As a rule, the step that fails and the step that gave it the failing value.
const STRONGEST: usize = 2;

/// What the instrumented replay showed.
pub(super) struct Analysis {
    pub(super) start: Start,
    /// Absent where the symptom did not show in it.
    found: Option<(Graph, Fault)>,
    /// Whether the graph holds all that the page did.
    is_whole: bool,
    pub(super) report: SliceReport,
    pub(super) warnings: Vec<String>,
}

impl Trials<'_> {
    /// For a visit that has shown the symptom in a plain replay.
    pub(super) fn analyse(&mut self, full: &Shown, level: Level) -> Result<Analysis, Error> {
        let shown = self.find_manner(full)?;
        let followed = self.follow(&shown.candidate, shown.manner)?;
        Ok(Analysis::new(shown, followed, level))
    }

    /// The steps of the slice, if they show the symptom.
    pub(super) fn slice(&mut self, analysis: &mut Analysis) -> Result<Option<Vec<usize>>, Error> {
        Ok(self.test_slice(analysis, SLICE_GROWTH, analysis.is_whole)?.and_then(|widened| widened.shown))
    }

    /// A graph that is not whole proves nothing, but its ranking is still worth a try.
    pub(super) fn guide(&mut self, analysis: &mut Analysis) -> Result<Option<Guide>, Error> {
        let Some(widened) = self.test_slice(analysis, GUIDE_GROWTH, true)? else { return Ok(None) };
        if widened.shown.is_some() && analysis.report.level == Level::Weak {
            let strongest = widened.order.iter().take(STRONGEST);
            self.strongest = strongest.map(|position| analysis.start.candidate.steps[*position].id).collect();
        }
        Ok(Guide::new(widened))
    }

    fn test_slice(&mut self, analysis: &mut Analysis, growth: Growth, ranks: bool) -> Result<Option<Widened>, Error> {
        let Some((graph, fault)) = &analysis.found else { return Ok(None) };
        let Start { candidate, manner } = &analysis.start;
        let oracle = &mut self.oracle(candidate, *manner, Start::most_idle(*manner));
        let widened = match analysis.report.level {
            Level::Weak if ranks => {
                oracle.oracle.are_slices = true;
                search::widen(graph.tiers(*fault), growth, oracle)?
            }
            // Nothing is known of their order, but later steps are more often needed.
            level => search::widen([analysis.closure(level).into_iter().rev().collect()].into_iter(), growth, oracle)?,
        };
        let ids = widened.shown.as_ref().unwrap_or(&widened.order).iter().map(|position| candidate.steps[*position].id);
        analysis.report.steps = ids.filter_map(|id| self.numbers.get(&id).copied()).collect();
        analysis.report.steps.sort_unstable();
        analysis.report.reproduced = widened.shown.is_some();
        Ok(Some(widened))
    }
}

impl Analysis {
    pub(super) fn new(shown: Shown, followed: Followed, level: Level) -> Self {
        let mut warnings = Vec::new();
        let Followed { graph, fault, uninstrumented, .. } = followed;
        for Uninstrumented { url, cause } in &uninstrumented {
            warnings.push(format!("{url} could not be instrumented, so any step may depend on any other: {cause}."));
        }
        if fault.is_none() {
            warnings.push("The symptom did not show with instrumented scripts, so there is no slice.".into());
        } else if !graph.is_whole() {
            warnings.push("The page did more than the slicer keeps, so any step may depend on any other.".into());
        }
        let is_whole = graph.is_whole() && uninstrumented.is_empty();
        let uninstrumented = uninstrumented.into_iter().map(|script| script.url).collect();
        let report = SliceReport { level, steps: Vec::new(), reproduced: false, uninstrumented };
        Self { start: Start::new(shown), found: fault.map(|fault| (graph, fault)), is_whole, report, warnings }
    }

    /// All that the fault depends on at this level. What the graph lacks counts as touching everything.
    pub(super) fn closure(&self, level: Level) -> Vec<usize> {
        match &self.found {
            Some((graph, fault)) if self.is_whole => graph.slice(*fault, level),
            _ => Vec::from_iter(0..self.start.candidate.steps.len()),
        }
    }
}
