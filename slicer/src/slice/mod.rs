//! The steps that a fault depends on, at each level of the analysis.

mod causes;
mod events;
mod lengths;
mod ranking;
mod supply;
#[cfg(test)]
mod tests;
mod weak;

use std::collections::BTreeSet;

use serde::Serialize;

pub use causes::{Cause, Naming, Value, Way};
pub use events::{Dependence, Reason};

use crate::graph::{Fault, Graph, Id, Node, Traits};

/// Each level sees more than the one before it, or tells more apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    /// Events that ran a handler, or on which the browser itself acted.
    Handler,
    /// Dependences through JavaScript alone. Those through the page are missed.
    Js,
    /// And through the DOM, taken as one variable.
    CoarseDom,
    /// And through the DOM, by node and attribute.
    Dom,
    /// The same, without the dependences that Rules 1 and 2 call weak.
    Weak,
}

impl Graph {
    /// The positions of the steps, in rising order.
    pub fn slice(&self, fault: Fault, level: Level) -> Vec<usize> {
        let events = match level {
            Level::Handler => self.effective_events(fault),
            Level::Js | Level::CoarseDom | Level::Dom => self.edg(level).slice(self, fault),
            Level::Weak => self.strong_events(fault),
        };
        Vec::from_iter(BTreeSet::from_iter(events.into_iter().filter_map(|event| self.step_of(event))))
    }

    /// Groups of steps, from the strongest dependences to the weakest: the ranking, what else Rules 1 and 2 keep, and
    /// what they drop. The graph is walked only as far as groups are asked for.
    pub fn tiers(&self, fault: Fault) -> impl Iterator<Item = Vec<usize>> {
        let closures = [Level::Weak, Level::Dom].into_iter().map(move |level| self.slice(fault, level));
        let mut known = BTreeSet::new();
        self.ranking(fault)
            .chain(closures)
            .map(move |tier| Vec::from_iter(tier.into_iter().filter(|step| known.insert(*step))))
            .filter(|tier| !tier.is_empty())
    }

    /// What the browser does by itself, such as typing or moving the focus, is logged as a write to the DOM.
    fn effective_events(&self, Fault(fault): Fault) -> Vec<Id> {
        let effective = |id| match self.ddg[id] {
            Node::Event(event) => event.is_handled.then_some(id),
            Node::Write(write) => write.traits.has(Traits::IN_DOM).then_some(write.event),
            Node::Fault { event, .. } => Some(event),
            _ => None,
        };
        self.ddg.node_indices().take(fault.index() + 1).filter_map(effective).collect()
    }
}
