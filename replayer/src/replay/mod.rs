//! Replays steps in a fresh browser context, on a virtual clock, with every answer taken from the trace.

mod aim;
mod follow;
mod grapher;
mod hooks;
pub(crate) mod keyboard;
mod network;
mod picture;
mod plan;
mod pointer;
mod probe;
mod realm;
mod run;
mod setup;
mod steps;
mod symptom;
mod time;
mod traffic;
pub(crate) mod watch;

use std::collections::HashSet;

use jstrace_slicer::{Graph, Instrumenter};
use jstrace_trace::{Symptom, Trace};
use serde::Deserialize;
use serde_json::json;

pub use hooks::Hooks;
pub use plan::{Address, Aftermath, Approach, Divergence, Fate, Followed, Manner, Outcome, Picture, Plan, StepOutcome};
pub use probe::Probe;

use crate::answers::{Library, SocketLibrary};
use crate::chrome::{BROWSER, Chrome, ChromeOptions, Client};
use crate::error::{Error, Result};
use follow::Follower;
use run::Run;
use watch::Watch;

/// One browser for any number of replays of one trace.
pub struct Replayer<'a> {
    pub hooks: Hooks<'a>,
    trace: &'a Trace,
    requests: Library<'a>,
    sockets: SocketLibrary<'a>,
    options: ChromeOptions,
    /// Absent before the first replay, and after one that left it unfit.
    chrome: Option<Chrome>,
    /// The frames of the previous replay, which can still make requests as they close.
    closed_frames: HashSet<String>,
}

impl<'a> Replayer<'a> {
    pub fn new(trace: &'a Trace, options: ChromeOptions) -> Self {
        Self {
            hooks: Hooks::default(),
            trace,
            requests: Library::new(trace),
            sockets: SocketLibrary::new(trace),
            options,
            chrome: None,
            closed_frames: HashSet::new(),
        }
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
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Created {
            browser_context_id: String,
        }
        plan.symptom.map_or(Ok(()), |symptom| symptom::check(symptom, self.trace))?;
        let mut chrome = self.chrome.take().map_or_else(|| Chrome::closed_off(&self.options, None), Ok)?;
        let Created { browser_context_id: context } =
            chrome.connection.call(BROWSER, "Target.createBrowserContext", json!({}))?;

        let mut run = Run::new(&mut chrome.connection, self.trace, &self.requests, &self.sockets, *plan);
        run.closed_frames = std::mem::take(&mut self.closed_frames);
        run.follower = instrumenter.map(Follower::new);
        run.watch = watch;
        run.hooks = std::mem::take(&mut self.hooks);
        let played = run.play(&context);
        self.hooks = std::mem::take(&mut run.hooks);
        let graph = run.follower.take().map(|follower| follower.grapher.finish()).unwrap_or_default();
        match played {
            Ok(()) => {
                let outcome = Outcome { dropped_writes: run.network.server.dropped_writes(), ..run.outcome };
                self.closed_frames = run.network.traffic.frames;
                chrome.connection.send(BROWSER, "Target.disposeBrowserContext", json!({ "browserContextId": context }));
                self.chrome = Some(chrome);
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
