//! What a replay is asked to do, and what came of it.

use jstrace_slicer::{Fault, Graph, Uninstrumented};
use jstrace_trace::{Action, Millis, PageError, Step, Symptom, Target, Trace};
use serde::{Deserialize, Serialize};

use super::Usage;
use crate::Gaps;

/// Steps to make against a trace's page and answers. They need not be the trace's own.
#[derive(Debug, Clone, Copy)]
pub struct Plan<'a> {
    pub steps: &'a [Step],
    pub targets: &'a [Target],
    pub tail: Millis,
    pub symptom: Option<&'a Symptom>,
    pub manner: Manner,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Manner {
    pub approach: Approach,
    /// Virtual time for which a step waits for its target, as a test would. At 0 it is skipped at once.
    pub patience: Millis,
    /// Whether a step may act on an element that is only like its target. The outcome says where it did.
    pub accepts_stand_ins: bool,
    /// Whether the clocks give their recorded readings, which suits only steps that keep their times.
    pub uses_readings: bool,
    pub gaps: Gaps,
    /// Added to the time that each answer takes, to learn whether steps would hold on a slower day.
    pub extra_latency: Millis,
    /// Whether to describe anew what each step acted on, with a locator.
    pub describes: bool,
    /// Whether virtual time passes no faster than real time, for someone who watches.
    pub is_paced: bool,
    /// Whether to end as soon as an error or a line shows the symptom, and look at a condition only at the end.
    pub is_brief: bool,
    /// Whether to measure what the page's heap holds at the end.
    pub weighs_heap: bool,
    /// Whether to take a picture before each step, and one at the end.
    pub takes_pictures: bool,
    /// Whether the page of an earlier replay will do, wiped, and one that draws only on demand. Such a replay
    /// verifies nothing.
    pub is_cheap: bool,
    /// Whether to note which of the starting storage the page reads.
    pub watches_storage: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Approach {
    /// The pointer takes its recorded way.
    Always,
    /// It jumps, unless the target is there but hidden or covered.
    WhenNeeded,
}

#[derive(Debug, Clone, Default)]
pub struct Outcome {
    /// How many steps had been begun when the symptom showed. For a condition: when it last held.
    pub shown_after: Option<usize>,
    /// For the steps that were begun.
    pub steps: Vec<StepOutcome>,
    /// What the first load set off.
    pub aftermath: Aftermath,
    pub errors: Vec<PageError>,
    /// The first place where the replay left the recording.
    pub divergence: Option<Divergence>,
    /// The requests for which the trace had no answer that fits.
    pub gaps: Vec<String>,
    /// The answers that the live server might give differently.
    pub doubts: Vec<String>,
    /// The answers from which the changes of dropped writes were taken out.
    pub mended: Vec<String>,
    /// How many of the recorded writes were not made.
    pub dropped_writes: usize,
    /// Whether any answer took virtual time, so that a slower server would have made a difference.
    pub waited_for_answers: bool,
    pub warnings: Vec<String>,
    /// The page stopped responding or crashed, which ended the replay.
    pub has_hung: bool,
    /// Inputs, timers, responses and socket messages.
    pub events: usize,
    /// What was alive at the end, if the manner asked for that.
    pub heap_bytes: u64,
    pub pictures: Vec<Picture>,
    pub usage: Usage,
}

#[derive(Debug, Clone)]
pub struct Picture {
    /// How many steps had been made.
    pub after: usize,
    pub jpeg: Vec<u8>,
    /// The next step's target: left, top, width and height, as parts of the picture from 0 to 1.
    pub target: Option<[f64; 4]>,
}

/// A replay of instrumented scripts.
#[derive(Debug)]
pub struct Followed {
    pub outcome: Outcome,
    pub graph: Graph,
    /// Where the symptom showed in the graph.
    pub fault: Option<Fault>,
    /// The scripts that ran as they are, so that the graph lacks what they did.
    pub uninstrumented: Vec<Uninstrumented>,
}

#[derive(Debug, Clone)]
pub struct StepOutcome {
    pub fate: Fate,
    pub used_approach: bool,
    /// As it was carried out: a point may have moved to where its target could be reached.
    pub action: Action,
    /// What it acted on, in the order of `Action::targets_mut`, if the manner asked for that.
    pub seen: Vec<Target>,
    /// Of what it aimed at, if the manner asked for descriptions.
    pub address: Option<Address>,
    pub aftermath: Aftermath,
}

/// Mirrors `page/targets/address.ts`.
#[derive(Debug, Clone, Deserialize)]
pub struct Address {
    pub frames: Vec<usize>,
    pub selectors: Vec<String>,
    pub offset: [f64; 2],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Made,
    /// Made on an element that is only like the recorded one.
    MadeOnStandIn,
    Skipped,
}

/// Work that a step set off which takes no virtual time, but real time on the live app.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct Aftermath {
    pub storage: bool,
    /// Work in another thread: a worker's, or the browser's own, as for a digest or a file.
    pub worker: bool,
    /// The page reacted to something sliding under the resting pointer.
    pub hover: bool,
    pub loading: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Divergence {
    /// From 1; absent for the first load.
    pub step: Option<usize>,
    pub message: String,
}

impl<'a> Plan<'a> {
    /// The trace as it was recorded.
    pub fn faithful(trace: &'a Trace, symptom: Option<&'a Symptom>) -> Self {
        Self { steps: &trace.steps, targets: &trace.targets, tail: trace.tail, symptom, manner: Manner::FAITHFUL }
    }

    pub fn cheap(self) -> Self {
        Self { manner: Manner { is_cheap: true, ..self.manner }, ..self }
    }
}

impl Manner {
    /// The patience is that of Playwright's assertions.
    pub const FAITHFUL: Self = Self {
        approach: Approach::Always,
        patience: 5000.0,
        accepts_stand_ins: false,
        uses_readings: true,
        gaps: Gaps::Withhold,
        extra_latency: 0.0,
        describes: false,
        is_paced: false,
        is_brief: false,
        weighs_heap: false,
        takes_pictures: false,
        is_cheap: false,
        watches_storage: false,
    };
}

impl Aftermath {
    pub(super) fn add(&mut self, other: Self) {
        self.storage |= other.storage;
        self.worker |= other.worker;
        self.hover |= other.hover;
        self.loading |= other.loading;
    }
}

impl std::fmt::Display for Divergence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.step {
            Some(step) => write!(f, "at step {step}: {}", self.message),
            None => write!(f, "before the first step: {}", self.message),
        }
    }
}
