//! The whole job: analyse the app, search it, confirm what is found, and write the files.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use jstrace_replayer::{ChromeOptions, Error, LiveApp, record_load};
use jstrace_sources::Sources;
use jstrace_trace::{Answer, RequestKind, Trace, check_writable, printable, write_atomically};

use crate::budget::until;
use crate::coverage::Coverage;
use crate::findings::{Findings, Sighting};
use crate::knowledge::{Knowledge, knowledge_of};
use crate::observing::observe;
use crate::search::{Run, Search};
use crate::tree::{ROOT, Tree};
use crate::{ExploreError, Guidance, Options, Progress, Report, in_words};

/// The search leaves a tenth of the budget, and no more than this, for an error that it finds last.
const MOST_RESERVE: Duration = Duration::from_secs(5);
/// An error that has been seen is worth this much time past the budget.
const GRACE: Duration = Duration::from_secs(3);
/// A page counts as hung after a tenth of the budget, but no sooner than this, and no later than `--timeout`.
const LEAST_TIMEOUT: Duration = Duration::from_secs(5);
/// The static analysis gets this part of the budget, and as much again to find the handlers that libraries hide.
const PARTS_TO_ONE_OF_ANALYSIS: u32 = 8;
const LEAST_ANALYSIS: Duration = Duration::from_secs(1);
/// Dependences are observed after this many runs, or in a large app after this many sequences.
const RUNS_BEFORE_OBSERVING: usize = 6;
const SEQUENCES_BEFORE_OBSERVING: usize = 60;
const MOST_HUNG_LOADS: usize = 3;

/// Setting `chrome.interrupt` ends it early, with what it has found.
pub fn explore(
    options: &Options,
    chrome: &ChromeOptions,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Report, ExploreError> {
    let began = Instant::now();
    let load = record_load(chrome, options.url.clone())?;
    check_status(&load, options)?;
    let folder = &options.output;
    fs::create_dir_all(folder).map_err(|cause| ExploreError::Folder { path: folder.clone(), cause })?;
    check_writable(&folder.join("lcov.info"), None)?;

    let share = options.budget / PARTS_TO_ONE_OF_ANALYSIS;
    let analysed = knowledge_of(&options.url, &until(chrome, Instant::now() + 2 * share), share.max(LEAST_ANALYSIS));
    let warnings = Vec::from_iter(analysed.as_ref().err().map(|cause| format!("The static analysis failed. {cause}")));
    let Knowledge { mut wishes, relation } = analysed.unwrap_or_default();
    wishes.avoid.clone_from(&options.avoid);
    let uses_dependences = options.guidance == Guidance::Dependences;
    let sources = Sources::of(&load);
    let mut exploration = Exploration {
        options,
        chrome,
        began,
        sample: (uses_dependences && options.depth.is_none()).then(Run::default),
        search: Search {
            guidance: options.guidance,
            tree: Tree::new(options.depth),
            moves: Default::default(),
            relation: if uses_dependences { relation } else { Default::default() },
            coverage: Coverage::new(&sources),
            pairs: Default::default(),
            habits: Default::default(),
            novel: vec![ROOT],
            lengthy: Vec::new(),
            numbers: wishes.numbers.clone(),
            dice: fastrand::Rng::with_seed(options.seed),
            runs: 0,
            lead_of_chains: 0,
            plans_chains: uses_dependences && options.depth.is_none(),
        },
        findings: Findings::default(),
        log: String::new(),
        hung_loads: 0,
        warnings,
    };

    let start = Trace { url: load.url.clone(), environment: load.environment.clone(), ..Trace::default() };
    let end = began + options.budget - (options.budget / 10).min(MOST_RESERVE);
    let timeout = (options.budget / 10).max(LEAST_TIMEOUT).min(chrome.timeout);
    let searching = ChromeOptions { timeout, ..until(chrome, end) };
    let mut app = LiveApp::new(&start, &load, searching.clone(), wishes);
    let complete = match exploration.search_all(&mut app, &searching, on_progress) {
        Ok(()) => true,
        Err(ExploreError::Browser(Error::Interrupted)) => false,
        Err(error) => return Err(error),
    };
    drop(app);
    exploration.finish(complete)
}

struct Exploration<'e> {
    options: &'e Options,
    chrome: &'e ChromeOptions,
    began: Instant,
    search: Search<'e>,
    findings: Findings,
    /// The most varied run so far, until it is settled whether dependences must be observed.
    sample: Option<Run>,
    /// A line for each run.
    log: String,
    /// In a row.
    hung_loads: usize,
    warnings: Vec<String>,
}

impl Exploration<'_> {
    fn search_all(
        &mut self,
        app: &mut LiveApp,
        searching: &ChromeOptions,
        on_progress: &mut dyn FnMut(Progress),
    ) -> Result<(), ExploreError> {
        self.check_start(app)?;
        loop {
            let mut run = Run::default();
            let has_run = self.search.run(app, &mut run);
            self.take(&run, searching.timeout)?;
            if !has_run? {
                return Ok(());
            }
            self.observe_once(run, searching)?;
            let (sequences, statements) = (self.search.tree.sequences(), self.search.coverage.statements());
            on_progress(Progress { sequences, statements, errors: self.findings.confirmed.len() });
        }
    }

    fn check_start(&self, app: &mut LiveApp) -> Result<(), ExploreError> {
        let mut fault = None;
        app.visit(|visit| {
            let url = self.options.url.clone();
            fault = visit.left_for().map(|other| ExploreError::Elsewhere { url, other: other.into() });
            for selector in &self.options.avoid {
                if !visit.is_valid_selector(selector)? {
                    fault = Some(ExploreError::BadSelector(selector.clone()));
                }
            }
            Ok(())
        })?;
        fault.map_or(Ok(()), Err)
    }

    fn take(&mut self, run: &Run, timeout: Duration) -> Result<(), ExploreError> {
        if !run.made.is_empty() {
            self.log += &format!("{}\n", printable(&in_words(&run.made)));
        }
        self.hung_loads = if run.has_hung && run.latest.is_none() { self.hung_loads + 1 } else { 0 };
        if self.hung_loads == MOST_HUNG_LOADS || self.hung_loads == self.search.runs && run.has_hung {
            return Err(Error::Unresponsive(timeout).into());
        }
        if let Some(latest) = run.latest.filter(|_| run.has_hung) {
            let intent = &self.search.moves[latest].intent;
            self.warnings.push(format!("The page stopped responding at \"{intent}\", which was not tried again."));
        }
        if let Some(other) = run.left_for.as_ref().and_then(|url| url::Url::parse(url).ok()) {
            self.warnings.push(format!("The page was kept from going to {}.", other.origin().ascii_serialization()));
        }
        let seconds = (self.began.elapsed().as_secs_f64() * 10.0).round() / 10.0;
        let sightings = run.errors.iter().map(|(error, moves)| {
            let sighting = Sighting { error, visit: (run.loading, &run.made[..*moves]), seconds };
            (self.findings.note(&sighting), sighting)
        });
        let mut noted = HashSet::new();
        let worthy =
            sightings.filter_map(|(position, sighting)| Some((position.filter(|it| noted.insert(*it))?, sighting)));
        for (position, sighting) in Vec::from_iter(worthy) {
            let chrome = until(self.chrome, self.began + self.options.budget + GRACE);
            self.findings.confirm((position, &sighting), self.options, &chrome, &mut self.warnings)?;
        }
        Ok(())
    }

    fn observe_once(&mut self, run: Run, searching: &ChromeOptions) -> Result<(), Error> {
        let Some(sample) = &mut self.sample else { return Ok(()) };
        let variety = |run: &Run| HashSet::<_>::from_iter(run.ids.iter().map(|id| self.search.moves[*id].family)).len();
        if !run.has_hung && variety(&run) > variety(sample) {
            *sample = run;
        }
        let is_due =
            self.search.runs >= RUNS_BEFORE_OBSERVING || self.search.tree.sequences() >= SEQUENCES_BEFORE_OBSERVING;
        let Some(sample) = self.sample.take_if(|_| is_due) else { return Ok(()) };
        let known = sample.ids.iter().filter(|id| !self.search.moves[**id].fires.is_empty());
        if self.search.relation.can_prune() && 3 * known.count() >= sample.ids.len() {
            return Ok(());
        }
        let chrome = ChromeOptions { timeout: self.chrome.timeout, ..searching.clone() };
        let observed = match observe(&mut self.search, &sample, self.options, &chrome) {
            Err(Error::Unresponsive(_) | Error::CannotOpen { .. }) => 0,
            other => other?,
        };
        self.warnings.push(format!(
            "The static analysis rules out little or nothing here, so sequences were extended along the {observed} \
             dependences that the slicer observed in one run. Those prune nothing."
        ));
        Ok(())
    }

    fn finish(mut self, complete: bool) -> Result<Report, ExploreError> {
        let Search { tree, coverage, runs, .. } = &self.search;
        write_atomically(&self.options.output.join("lcov.info"), coverage.lcov().as_bytes())?;
        write_atomically(&self.options.output.join("sequences.txt"), self.log.as_bytes())?;
        if tree.sequences() == 0 && !self.chrome.interrupt.load(Ordering::Relaxed) {
            let cause = if complete { "The page has nothing to act on" } else { "The budget ran out before any move" };
            self.warnings.push(format!(
                "{cause}, so {}.",
                if *runs > 0 { "only its load was tried" } else { "nothing was tried" }
            ));
        }
        let mut known = BTreeSet::new();
        let warnings = self.warnings.into_iter().chain(self.findings.warnings()).filter(|it| known.insert(it.clone()));
        let statements = coverage.statements();
        Ok(Report {
            warnings: warnings.collect(),
            errors: self.findings.confirmed,
            sequences: tree.sequences(),
            pruned: tree.pruned,
            coverage: if statements.total == 0 { 0.0 } else { statements.covered as f64 / statements.total as f64 },
            statements,
            complete,
        })
    }
}

/// A page that says "not found" has nothing to explore, and would pass for one without bugs.
fn check_status(load: &Trace, options: &Options) -> Result<(), ExploreError> {
    let pages = load.exchanges.iter().filter(|exchange| exchange.kind == RequestKind::Document);
    let mut statuses =
        pages.filter_map(|page| if let Answer::Response(it) = &page.answer { Some(it.status) } else { None });
    match statuses.find(|status| !(300..400).contains(status)) {
        Some(status @ 400..) => Err(ExploreError::Status { url: options.url.clone(), status }),
        _ => Ok(()),
    }
}
