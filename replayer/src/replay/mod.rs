//! Replays steps in a fresh browser context, on a virtual clock, with every answer taken from the trace.

mod aim;
mod follow;
mod frames;
mod grapher;
mod hooks;
pub(crate) mod keyboard;
pub(crate) mod live;
mod network;
mod picture;
mod plan;
mod pointer;
mod probe;
mod realm;
mod reuse;
mod run;
mod scene;
mod setup;
mod steps;
mod symptom;
mod tabs;
mod time;
mod touch;
mod traffic;
mod usage;
pub(crate) mod watch;

use std::collections::HashSet;
use std::sync::Arc;

use jstrace_slicer::{Graph, Instrumenter};
use jstrace_trace::{Symptom, Trace};
use serde_json::json;

pub use hooks::Hooks;
pub use plan::{Address, Aftermath, Approach, Divergence, Fate, Followed, Manner, Outcome, Picture, Plan, StepOutcome};
pub use probe::Probe;
pub use usage::{StorageArea, Usage};

use crate::answers::{Library, SocketLibrary};
use crate::chrome::{BROWSER, Chrome, ChromeOptions};
use crate::error::{Error, Result};
use follow::Follower;
use live::Live;
use reuse::WarmPage;
use run::Run;
use watch::Watch;

/// One browser for any number of replays of one trace.
pub struct Replayer<'a> {
    pub hooks: Hooks<'a>,
    trace: &'a Trace,
    answers: Arc<(Library<'a>, SocketLibrary<'a>)>,
    options: ChromeOptions,
    /// Whether cheap replays have frames on demand. All others then wait longer for theirs.
    draws_on_demand: bool,
    /// Absent before the first replay, and after one that left it unfit.
    browser: Option<Browser>,
    warm: Option<WarmPage>,
}

struct Browser {
    chrome: Chrome,
    /// The frames of the previous replay, which can still make requests as they close.
    closed_frames: HashSet<String>,
}

/// What a run may have besides its plan.
struct Parts<'r, 'a> {
    instrumenter: Option<&'r mut Instrumenter>,
    watch: Option<&'r mut Watch<'a>>,
    live: Option<&'r mut Live>,
}

impl<'a> Replayer<'a> {
    pub fn new(trace: &'a Trace, options: ChromeOptions) -> Self {
        Self { draws_on_demand: false, ..Self::factory(trace, options)() }
    }

    /// Makes replayers for a search, on any thread. They share the index of the trace's answers.
    pub fn factory(trace: &'a Trace, options: ChromeOptions) -> impl Fn() -> Self + Sync {
        let answers = Arc::new((Library::new(trace), SocketLibrary::new(trace)));
        move || Self {
            hooks: Hooks::default(),
            trace,
            answers: answers.clone(),
            options: options.clone(),
            draws_on_demand: options.can_draw_on_demand(),
            browser: None,
            warm: None,
        }
    }

    /// Lets replays of another trace use this one's browser, each in a fresh context.
    pub fn lend_to<'b, T>(&mut self, trace: &'b Trace, work: impl FnOnce(&mut Replayer<'b>) -> T) -> T {
        let mut borrower = Replayer {
            browser: self.browser.take(),
            draws_on_demand: self.draws_on_demand,
            ..Replayer::new(trace, self.options.clone())
        };
        let result = work(&mut borrower);
        self.browser = borrower.browser;
        // The browser may be another by now.
        if let (Some(WarmPage { context, .. }), Some(Browser { chrome, .. })) = (self.warm.take(), &mut self.browser) {
            dispose(chrome, &context);
        }
        result
    }

    /// A page that hangs or crashes is an outcome, with a divergence that says so, and not an error.
    pub fn replay(&mut self, plan: &Plan) -> Result<Outcome> {
        self.play(plan, None, None).map(|(outcome, _)| outcome)
    }

    /// Replays with instrumented scripts. `instrumenter` is from `Replayer::instrumenter`, and holds their cache.
    pub fn follow(&mut self, plan: &Plan, instrumenter: &mut Instrumenter) -> Result<Followed> {
        let (outcome, graph) = self.play(plan, Some(instrumenter), None)?;
        let fault = plan.symptom.filter(|_| outcome.shown_after.is_some()).and_then(|symptom| {
            match outcome.errors.iter().find(|error| symptom.is_shown_by(error)) {
                Some(error) => graph.error(&error.message),
                None => graph.watched(),
            }
        });
        Ok(Followed { outcome, graph, fault, uninstrumented: instrumenter.uninstrumented() })
    }

    pub fn instrumenter(&self, symptom: &Symptom) -> Instrumenter {
        follow::instrumenter_for(self.trace, symptom)
    }

    /// Replays with scripts that tell of their calls. `instrumenter` is from `Replayer::call_instrumenter`.
    pub fn watch(&mut self, plan: &Plan, instrumenter: &mut Instrumenter, watch: &mut Watch<'a>) -> Result<Outcome> {
        self.play(plan, Some(instrumenter), Some(watch)).map(|(outcome, _)| outcome)
    }

    pub fn call_instrumenter(&self) -> Instrumenter {
        follow::instrumenter_of(self.trace).following_calls()
    }

    fn play(
        &mut self,
        plan: &Plan,
        instrumenter: Option<&mut Instrumenter>,
        watch: Option<&mut Watch<'a>>,
    ) -> Result<(Outcome, Graph)> {
        plan.symptom.map_or(Ok(()), |symptom| symptom::check(symptom, self.trace))?;
        self.run(plan, Parts { instrumenter, watch, live: None }, |run, warm| run.play(warm))
    }

    fn run(
        &mut self,
        plan: &Plan,
        Parts { instrumenter, watch, live }: Parts<'_, 'a>,
        play: impl FnOnce(&mut Run<'_, 'a>, Option<WarmPage>) -> Result<()>,
    ) -> Result<(Outcome, Graph)> {
        let launch = || {
            let chrome = match live {
                Some(_) => Chrome::for_exploring(&self.options, self.draws_on_demand),
                None => Chrome::closed_off(&self.options, None, self.draws_on_demand),
            };
            chrome.map(|chrome| Browser { chrome, closed_frames: HashSet::new() })
        };
        let Browser { mut chrome, closed_frames } = self.browser.take().map_or_else(launch, Ok)?;
        // It goes with the browser, unless the replay ends well.
        let mut warm = self.warm.take();

        let (requests, sockets) = &*self.answers;
        let mut run = Run::new(&mut chrome.connection, self.trace, requests, sockets, *plan);
        run.closed_frames = closed_frames;
        run.follower = instrumenter.map(Follower::new);
        (run.watch, run.live) = (watch, live);
        run.hooks = std::mem::take(&mut self.hooks);
        // Input finds its way to another process, and a finger its target, by frames that have been shown.
        let is_plain = self.trace.tabs.is_empty() && !self.trace.has_foreign_targets() && !self.trace.has_touch();
        run.frames.are_on_demand = self.draws_on_demand && plan.manner.is_cheap && is_plain;
        run.is_reusable = run.may_share_page();
        let page = warm.take_if(|_| run.is_reusable);
        let played = play(&mut run, page);
        self.hooks = std::mem::take(&mut run.hooks);
        let graph = run.follower.take().map(|follower| follower.grapher.finish()).unwrap_or_default();
        match played {
            Ok(()) => {
                let outcome = std::mem::take(&mut run.outcome);
                let retired = match run.retire() {
                    Ok(retired) => retired,
                    Err(Error::Interrupted) => return Err(Error::Interrupted),
                    Err(_) => return Ok((outcome, graph)),
                };
                let (context, mut closed_frames) = (run.context, run.network.traffic.frames);
                if let Some(WarmPage { main_frame, .. }) = &retired {
                    closed_frames.remove(main_frame);
                } else {
                    dispose(&mut chrome, &context);
                }
                (self.browser, self.warm) = (Some(Browser { chrome, closed_frames }), retired.or(warm));
                Ok((outcome, graph))
            }
            Err(failure @ (Error::Unresponsive(_) | Error::Crashed)) => {
                (run.outcome.divergence, run.outcome.has_hung) = (None, true);
                run.diverge(failure.to_string().trim_end_matches('.').into());
                Ok((run.outcome, graph))
            }
            Err(error) => Err(error),
        }
    }
}

fn dispose(chrome: &mut Chrome, context: &str) {
    chrome.connection.send(BROWSER, "Target.disposeBrowserContext", json!({ "browserContextId": context }));
}
