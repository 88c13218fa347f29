//! How weak each kind of dependence is.
//!
//! The lengths only order guesses, each of which a replay tests. They were chosen on the corpus, where halving any
//! one of them, or adding half to it, moves few steps.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Id, Link, Node, Traits, Use, Write};

pub(super) type Distance = u32;

/// From a value to one of the two that it was computed from.
const OPERAND: Distance = 8;
/// From a write to the value that it stored, and to the condition that it ran under.
const STORED: Distance = 40;
const CONDITION_OF_WRITE: Distance = 60;
const CONDITION_OF_FAULT: Distance = 30;
const OUTER_CONDITION: Distance = 20;
/// From an event to whatever else it relied on. It did much that the fault does not need.
const RELIANCE: Distance = 200;
const WAY_TO_OBJECT: Distance = 150;
/// From a value to the text or message that brought it, where its own sender is known and where not.
const SECOND_SOURCE: Distance = 200;
const ONLY_SOURCE: Distance = 50;
/// From a read of a shared slot to the event that made the read.
pub(super) const IMPORTER: Distance = 200;
/// From a write to its event, where that takes no further step.
pub(super) const KNOWN_WRITER: Distance = 100;

/// What a further step costs: for a write of a script's, and for what the person typed, ticked or selected.
const STEP: Distance = 100;
const STEP_OF_INPUT: Distance = 50;
/// Added where the code writes in every step, as a renderer's or a periodic timer's does, and in part where in fewer.
const COMMON_CODE: Distance = 300;
/// Added for an object, which frameworks make anew without change, and for a counter.
const OBJECT: Distance = 25;
const COUNTER: Distance = 50;
/// Added each time the number of steps back from the fault doubles.
const AGE: Distance = 10;

/// Nothing for a link that the ranking does not follow.
pub(super) fn of_link(graph: &Graph, from: Id, link: Link) -> Option<Distance> {
    Some(match (link, graph.ddg[from]) {
        (Link::Uses(Use::Read | Use::IdleCondition | Use::Target, _), _) => return None,
        (Link::Uses(Use::Condition | Use::Setting, _), _) => RELIANCE,
        (Link::Uses(Use::Address, _), _) => WAY_TO_OBJECT,
        (Link::Uses(Use::Resumption, _) | Link::Cause | Link::Source, _) => 0,
        (Link::Carrier, _) if graph.links(from).any(|(link, _)| link == Link::Source) => SECOND_SOURCE,
        (Link::Carrier, _) => ONLY_SOURCE,
        (Link::Data, Node::Write(_)) => STORED,
        (Link::Data, Node::Join) => OPERAND,
        (Link::Data, _) => 0,
        (Link::Control, Node::Control { .. }) => OUTER_CONDITION,
        (Link::Control, Node::Fault { .. }) => CONDITION_OF_FAULT,
        (Link::Control, _) => CONDITION_OF_WRITE,
    })
}

/// What it costs to take in a step for the sake of one write.
pub(super) struct Prices {
    steps: usize,
    /// The latest step before the fault.
    last: usize,
    /// How many steps write there.
    steps_by_site: FxHashMap<u32, usize>,
}

impl Prices {
    pub(super) fn new(graph: &Graph, fault: Id) -> Self {
        let site_and_step = |id| graph.write(id).and_then(|write| Some((write.site, graph.step_of(id)?)));
        let mut steps_by_site = FxHashMap::default();
        for (site, _) in FxHashSet::from_iter(graph.ddg.node_indices().filter_map(site_and_step)) {
            *steps_by_site.entry(site).or_default() += 1;
        }
        // The browser's own writes have no site to share.
        steps_by_site.remove(&0);
        let begun = graph.openings.iter().filter(|(_, opening)| **opening < fault).map(|(step, _)| *step);
        Self { steps: graph.openings.len().max(1), last: begun.max().unwrap_or(0), steps_by_site }
    }

    pub(super) fn of(&self, step: usize, write: Write) -> Distance {
        let is_input = write.site == 0 && !write.traits.has(Traits::ON_SCREEN);
        let writers = self.steps_by_site.get(&write.site).copied().unwrap_or(1);
        let added_for = |flag, length| if write.traits.has(flag) { length } else { 0 };
        (if is_input { STEP_OF_INPUT } else { STEP })
            + (COMMON_CODE as usize * writers / self.steps) as Distance
            + added_for(Traits::OF_OBJECT, OBJECT)
            + added_for(Traits::RELATIVE, COUNTER)
            + AGE * (self.last.saturating_sub(step) + 1).ilog2()
    }
}
