//! One instrumented replay, and the steps that its graph says the symptom depends on.

use std::collections::HashSet;

use jstrace_replayer::{Error, Followed};
use jstrace_slicer::{Fault, Graph, Level, Uninstrumented};

use super::narrow::Start;
use super::trials::{Pass, Shown, Trials};
use crate::report::SliceReport;

/// A slice is to be small, so it grows by little. A search can take out again what is too much.
const SLICE_GROWTH: f64 = 1.15;
const GUIDE_GROWTH: f64 = 1.8;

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
        let tiers = match (&analysis.found, analysis.report.level) {
            (None, _) => return Ok(None),
            _ if !analysis.is_whole => vec![Vec::from_iter(0..analysis.start.candidate.steps.len())],
            (Some(_), Level::Weak) => analysis.tiers(),
            (Some((graph, fault)), level) => vec![graph.slice(*fault, level)],
        };
        self.test_tiers(analysis, &tiers, SLICE_GROWTH)
    }

    /// Fewer steps that show the symptom, with an order from the likeliest to the least likely to be needed.
    pub(super) fn guide(&mut self, analysis: &mut Analysis) -> Result<Option<Guide>, Error> {
        if analysis.report.level != Level::Weak {
            return Ok(self.slice(analysis)?.map(|kept| Guide { kept, order: analysis.tiers().concat() }));
        }
        let tiers = analysis.tiers();
        Ok(self.test_tiers(analysis, &tiers, GUIDE_GROWTH)?.map(|kept| Guide { kept, order: tiers.concat() }))
    }

    fn test_tiers(
        &mut self,
        analysis: &mut Analysis,
        tiers: &[Vec<usize>],
        growth: f64,
    ) -> Result<Option<Vec<usize>>, Error> {
        let Start { candidate, manner } = &analysis.start;
        let kept =
            self.search_positions(candidate, *manner, Start::most_idle(*manner), Pass::Widen { tiers, growth })?;
        let mut steps = kept.clone().unwrap_or_else(|| tiers.concat());
        steps.sort_unstable();
        let ids = steps.into_iter().map(|position| candidate.steps[position].id);
        analysis.report.steps = ids.filter_map(|id| self.numbers.get(&id).copied()).collect();
        analysis.report.reproduced = kept.is_some();
        Ok(kept)
    }
}

pub(super) struct Guide {
    pub(super) kept: Vec<usize>,
    pub(super) order: Vec<usize>,
}

impl Analysis {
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
