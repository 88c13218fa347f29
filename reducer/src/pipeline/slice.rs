//! One instrumented replay, and the steps that its graph says the symptom depends on.

use std::collections::HashSet;

use jstrace_replayer::{Error, Followed};
use jstrace_slicer::{Fault, Graph, Level, Uninstrumented};

use super::narrow::Start;
use super::oracle::Guide;
use super::trials::{Shown, Trials};
use crate::report::SliceReport;
use crate::search::{self, Growth};

/// A slice is to be small, so it grows by little.
const SLICE_GROWTH: Growth = Growth { first: 1, factor: 1.15 };
/// Most bugs take three or four steps, a test that fails teaches little, and a search takes out what is too much.
const GUIDE_GROWTH: Growth = Growth { first: 6, factor: 1.8 };

/// What the instrumented replay showed.
pub(super) struct Analysis {
    pub(super) start: Start,
    /// Absent where the symptom did not show in it.
    found: Option<(Graph, Fault)>,
    /// Whether the graph holds all that the page did.
    is_whole: bool,
    pub(super) report: SliceReport,
}

impl Trials<'_> {
    pub(super) fn analyse(
        &mut self,
        full: &Shown,
        level: Level,
        warnings: &mut Vec<String>,
    ) -> Result<Analysis, Error> {
        let mut instrumenter = self.replayer.instrumenter(&self.symptom);
        let (candidate, [cheapest, ..]) = (self.cut_after_symptom(full), Start::manners(full.manner));
        let mut followed = self.follow(&candidate, cheapest, &mut instrumenter)?;
        let mut shown = Shown { candidate, manner: cheapest, outcome: followed.outcome.clone() };
        if followed.outcome.shown_after.is_none() {
            shown = self.find_manner(full)?;
            followed = self.follow(&shown.candidate, shown.manner, &mut instrumenter)?;
        }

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
        Ok(Analysis { start: Start::new(shown), found: fault.map(|fault| (graph, fault)), is_whole, report })
    }

    /// The steps of the slice, if they show the symptom.
    pub(super) fn slice(&mut self, analysis: &mut Analysis) -> Result<Option<Vec<usize>>, Error> {
        if analysis.found.is_none() {
            return Ok(None);
        }
        let tiers = match analysis.report.level {
            Level::Weak if analysis.is_whole => analysis.tiers(),
            level => vec![analysis.closure(level)],
        };
        self.test_tiers(analysis, &tiers, SLICE_GROWTH)
    }

    /// A graph that is not whole proves nothing, but its ranking is still worth a try.
    pub(super) fn guide(&mut self, analysis: &mut Analysis) -> Result<Option<Guide>, Error> {
        let tiers = analysis.tiers();
        let kept = match analysis.report.level {
            Level::Weak => self.test_tiers(analysis, &tiers, GUIDE_GROWTH)?,
            _ => self.slice(analysis)?,
        };
        Ok(kept.map(|kept| Guide::new(kept, &tiers.concat())))
    }

    fn test_tiers(
        &mut self,
        analysis: &mut Analysis,
        tiers: &[Vec<usize>],
        growth: Growth,
    ) -> Result<Option<Vec<usize>>, Error> {
        let Start { candidate, manner } = &analysis.start;
        let kept = search::widen(tiers, growth, &mut self.oracle(candidate, *manner, Start::most_idle(*manner)))?;
        let mut steps = kept.clone().unwrap_or_else(|| tiers.concat());
        steps.sort_unstable();
        let ids = steps.into_iter().map(|position| candidate.steps[position].id);
        analysis.report.steps = ids.filter_map(|id| self.numbers.get(&id).copied()).collect();
        analysis.report.reproduced = kept.is_some();
        Ok(kept)
    }
}

impl Analysis {
    /// All that the fault depends on at this level. What the graph lacks counts as touching everything.
    pub(super) fn closure(&self, level: Level) -> Vec<usize> {
        match &self.found {
            Some((graph, fault)) if self.is_whole => graph.slice(*fault, level),
            _ => Vec::from_iter(0..self.start.candidate.steps.len()),
        }
    }

    /// The ranking, and after it what else Rules 1 and 2 keep.
    fn tiers(&self) -> Vec<Vec<usize>> {
        let Some((graph, fault)) = &self.found else { return Vec::new() };
        let mut tiers = graph.ranking(*fault);
        let mut known: HashSet<_> = tiers.iter().flatten().copied().collect();
        for level in [Level::Weak, Level::Dom] {
            tiers.push(graph.slice(*fault, level).into_iter().filter(|step| known.insert(*step)).collect());
        }
        tiers.retain(|tier| !tier.is_empty());
        // The load alone may show the symptom.
        tiers.resize(tiers.len().max(1), Vec::new());
        tiers
    }
}
