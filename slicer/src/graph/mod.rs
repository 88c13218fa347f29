//! The dynamic dependence graph (DDG) of one replay. An edge leads from what depends to what it depends on.

#[cfg(test)]
pub(crate) mod builder;
mod log;
mod packing;
#[cfg(test)]
mod tests;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

pub use log::{Chunk, Realm};

/// The name of a fault that is no error. Mirrors `page/platform/index.ts`.
const WATCHED: &str = "the symptom";

pub(crate) type Id = NodeIndex;
/// An index of `Graph::names`. 0 is no name.
pub(crate) type Name = u32;

#[derive(Debug, Default)]
pub struct Graph {
    /// Nodes stand in the order in which they happened.
    pub(crate) ddg: DiGraph<Node, Link>,
    /// The writes of each slot, in order.
    pub(crate) histories: FxHashMap<Slot, Vec<Id>>,
    /// The event with which each step's action begins. It holds what the step needs of the page.
    pub(crate) openings: FxHashMap<usize, Id>,
    faults: Vec<Id>,
    names: Vec<String>,
    streams: Vec<log::Stream>,
    is_cut_short: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Node {
    Event(Event),
    Write(Write),
    /// A value that comes from two others.
    Join,
    /// A path condition.
    Control {
        site: u32,
    },
    /// A read of a slot that realms share.
    Import {
        event: Id,
        site: u32,
    },
    Fault {
        event: Id,
        message: Name,
    },
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Event {
    /// The step without which it would not happen. The first load and its timers have none.
    pub(crate) step: Option<usize>,
    pub(crate) is_handled: bool,
    pub(crate) reads_dom: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Write {
    pub(crate) event: Id,
    /// Absent for a deed, such as starting a timer.
    pub(crate) slot: Option<Slot>,
    /// Equal for equal values, and 0 for the value that the load left.
    pub(crate) print: i32,
    pub(crate) site: u32,
    pub(crate) name: Name,
    pub(crate) traits: Traits,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Own(Realm, i32),
    Shared(i32),
}

/// Mirrors the flags in `page/graph/slots.ts`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Traits(pub(crate) i32);

impl Traits {
    pub(crate) const IN_DOM: i32 = 1;
    /// The new value is made from the old, as by `++`.
    pub(crate) const RELATIVE: i32 = 2;
    pub(crate) const OF_OBJECT: i32 = 4;
    pub(crate) const SHARED: i32 = 8;
    /// It says whether something is on the screen, and belongs to the event that made its data.
    pub(crate) const ON_SCREEN: i32 = 16;
    pub(crate) const NAMED_BY_APP: i32 = 32;
    pub(crate) const IN_SET: i32 = 64;

    pub(crate) fn has(self, flag: i32) -> bool {
        self.0 & flag != 0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Link {
    /// From an event to what set it off.
    Cause,
    /// From an event to a value that it relied on, at a site.
    Uses(Use, u32),
    /// From a write, a join, a condition or a fault to a value that went into it.
    Data,
    /// To the innermost path condition.
    Control,
    /// From an import to the write that it read.
    Source,
    /// From an import to the text or message that brought its value.
    Carrier,
}

/// Mirrors the constants in `page/graph/events.ts`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// Any read of another event's write.
    Read,
    Condition,
    /// The way to an object or a node.
    Address,
    /// What a step cannot be made without.
    Target,
    /// What a step may go differently without: listeners, and the attributes around its target.
    Setting,
    /// Where waiting code left off.
    Resumption,
    /// A condition whose code changed nothing.
    IdleCondition,
}

/// Where the symptom showed.
#[derive(Debug, Clone, Copy)]
pub struct Fault(pub(crate) Id);

impl Graph {
    /// False where a realm wrote more than is kept, or something that is no log.
    pub fn is_whole(&self) -> bool {
        !self.is_cut_short
    }

    /// The last error with this message, or else the last error: the page is not told that of a foreign script.
    pub fn error(&self, message: &str) -> Option<Fault> {
        let errors = || self.faults.iter().rev().filter(|fault| self.message_of(**fault) != WATCHED);
        errors().find(|fault| self.message_of(**fault) == message).or(errors().next()).map(|fault| Fault(*fault))
    }

    /// Where a condition was last seen to hold, or a line to run.
    pub fn watched(&self) -> Option<Fault> {
        self.faults.iter().rfind(|fault| self.message_of(**fault) == WATCHED).map(|fault| Fault(*fault))
    }

    pub(crate) fn name(&self, name: Name) -> &str {
        name.checked_sub(1).map_or("", |index| &self.names[index as usize])
    }

    pub(crate) fn links(&self, id: Id) -> impl Iterator<Item = (Link, Id)> {
        self.ddg.edges(id).map(|edge| (*edge.weight(), edge.target()))
    }

    pub(crate) fn write(&self, id: Id) -> Option<Write> {
        if let Node::Write(write) = self.ddg[id] { Some(write) } else { None }
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = (Id, Event)> {
        self.ddg
            .node_indices()
            .filter_map(|id| if let Node::Event(event) = self.ddg[id] { Some((id, event)) } else { None })
    }

    /// The event that made a value; of a joined one, that of its latest part.
    pub(crate) fn maker(&self, mut id: Id) -> Option<Id> {
        loop {
            let next = match self.ddg[id] {
                Node::Event(_) => return Some(id),
                Node::Write(Write { event, .. }) | Node::Fault { event, .. } => return Some(event),
                Node::Import { .. } => self.links(id).find(|(link, _)| *link == Link::Source)?.1,
                Node::Join | Node::Control { .. } => self.ddg.neighbors(id).max()?,
            };
            id = Some(next).filter(|next| *next < id)?;
        }
    }

    pub(crate) fn step_of(&self, id: Id) -> Option<usize> {
        if let Node::Event(event) = self.ddg[self.maker(id)?] { event.step } else { None }
    }

    fn message_of(&self, fault: Id) -> &str {
        if let Node::Fault { message, .. } = self.ddg[fault] { self.name(message) } else { "" }
    }
}
