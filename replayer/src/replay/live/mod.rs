//! Visits the live app move by move. It has a replay's virtual clock and seeded `Math.random`, so that runs repeat and
//! timers cost nothing, but the app's own servers answer. Mirrors `page/live.ts`.

mod coverage;
mod making;
mod moves;
mod requests;

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use jstrace_trace::{Millis, PageError, Trace};
use serde_json::{Value, json};

pub use coverage::{Counted, Counts, Script};
pub use moves::{Gesture, KnownEvent, Made, Move, Offer, Wishes};
pub(crate) use moves::{PULL, dialog_answer};

use super::run::Run;
use super::{Manner, Parts, Plan, Replayer};
use crate::answers::Library;
use crate::chrome::ChromeOptions;
use crate::error::{Error, Result};
use coverage::Scripts;

/// While V8 counts, it lets go of no script, so a process is not used for ever.
const VISITS_TO_A_PAGE: usize = 40;

/// One browser for any number of visits, each from a page that has nothing stored.
pub struct LiveApp<'a> {
    replayer: Replayer<'a>,
    live: Live,
    visits: usize,
}

/// What lasts from one visit to the next.
#[derive(Default)]
pub(super) struct Live {
    pub(super) wishes: Wishes,
    /// The names that the app's first page was served.
    pub(super) vocabulary: String,
    scripts: Scripts,
    /// By request, the addresses of data without their queries.
    requests: HashMap<String, String>,
    /// Those that were waited for in vain, such as a long poll.
    slow: HashSet<String>,
    declines: bool,
    effects: Effects,
}

pub struct Visit<'v, 'r, 'a> {
    run: &'v mut Run<'r, 'a>,
    /// Virtual time that passed for what the load set off.
    pub loading: Millis,
    /// Of the moves so far. Only the same sequence draws the same numbers again.
    sequence: DefaultHasher,
}

/// What has happened since they were last taken.
#[derive(Debug, Default)]
pub struct Effects {
    pub errors: Vec<PageError>,
    pub counts: Vec<Counts>,
    /// Whether a `confirm` or a `prompt` opened.
    pub has_asked: bool,
    /// The page of another origin that it was kept from going to.
    pub left_for: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Done,
    /// The page stopped responding, or crashed.
    Hung,
}

impl<'a> LiveApp<'a> {
    /// `start` gives the address and the environment, and should hold nothing else. `load` is a recorded load.
    pub fn new(start: &'a Trace, load: &Trace, options: ChromeOptions, wishes: Wishes) -> Self {
        let live = Live { wishes, vocabulary: Library::new(load).vocabulary, ..Live::default() };
        Self { replayer: Replayer::factory(start, options)(), live, visits: 0 }
    }

    pub fn visit(&mut self, work: impl FnOnce(&mut Visit) -> Result<()>) -> Result<Ending> {
        let manner = Manner { uses_readings: false, is_cheap: true, ..Manner::FAITHFUL };
        let plan = Plan { steps: &[], targets: &[], tail: 0.0, symptom: None, manner };
        (self.live.effects, self.live.declines) = Default::default();
        self.live.requests.clear();
        self.visits += 1;
        let is_worn = self.visits.is_multiple_of(VISITS_TO_A_PAGE);
        let parts = Parts { instrumenter: None, watch: None, live: Some(&mut self.live) };
        let (outcome, _) = self.replayer.run(&plan, parts, |run, warm| {
            run.is_reusable &= !is_worn;
            run.open(warm)?;
            let loading = run.await_aftereffects()?;
            work(&mut Visit { run, loading, sequence: DefaultHasher::new() })
        })?;
        Ok(if outcome.has_hung { Ending::Hung } else { Ending::Done })
    }
}

impl Visit<'_, '_, '_> {
    /// None, on a page that is no HTML or could not be loaded.
    pub fn offers(&mut self) -> Result<Vec<Offer>> {
        Ok(unless_script_fails(self.run.ask_page("offers", &()))?.unwrap_or_default())
    }

    /// Nothing, where its element is not there or cannot be reached.
    pub fn make(&mut self, intent: &Move) -> Result<Option<Made>> {
        intent.hash(&mut self.sequence);
        unless_script_fails(self.run.make_move(intent, self.sequence.finish() as u32))
    }

    pub fn effects(&mut self) -> Result<Effects> {
        let counts = self.run.take_counts()?;
        let effects = self.run.live.as_mut().map(|live| std::mem::take(&mut live.effects)).unwrap_or_default();
        Ok(Effects { errors: std::mem::take(&mut self.run.outcome.errors), counts, ..effects })
    }

    pub fn left_for(&self) -> Option<&str> {
        self.run.live.as_ref()?.effects.left_for.as_deref()
    }

    pub fn is_valid_selector(&mut self, selector: &str) -> Result<bool> {
        Ok(unless_script_fails(self.run.ask_page("isValidSelector", &selector))?.unwrap_or(true))
    }
}

impl Live {
    pub(super) fn answer_dialog(&mut self, kind: &str) -> Value {
        if !matches!(kind, "confirm" | "prompt") {
            return json!({ "accept": true });
        }
        self.effects.has_asked = true;
        dialog_answer(self.declines)
    }
}

/// An app can break the built-ins that the page's script uses, which ends that visit and no other.
fn unless_script_fails<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    if matches!(result, Err(Error::Script(_))) { Ok(None) } else { result }
}
