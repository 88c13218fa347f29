//! Why each step is needed: its writes that other steps read, the nearest to the fault first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lengths::{self, Distance};
use crate::graph::{Fault, Graph, Id, Link, Node, Traits, Use, Write};

/// Every step of a result is needed, and so is what it cannot be made without. That says less than a value does.
const TARGET: Distance = 330;
const LISTENER: Distance = 420;
/// A read that is not known to have mattered.
const MERE_READ: Distance = 700;
/// A renderer writes thousands of things, and only the nearest can be worth telling.
const MOST_FOR_A_STEP: usize = 300;

/// Sites are for `Instrumenter::place_of`. The browser's own reads and writes have site 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cause {
    pub step: usize,
    /// As in `Reason`.
    pub what: String,
    pub naming: Naming,
    pub value: Value,
    pub written_at: u32,
    /// Absent for the load's own timers, and for the condition that is the symptom.
    pub read_by: Option<usize>,
    pub read_at: u32,
    pub way: Way,
    /// Whether the read is on the way to the fault, in its very event.
    pub is_fatal: bool,
    /// In the units of the ranking, where a further step is 100.
    pub distance: u32,
}

/// How a slot's name is to be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// A variable, words such as `the focus`, or a part of an element such as `@href`.
    Usual,
    /// A property or a key of a map, which can be any text.
    Key,
    SetMember,
}

/// What is known of a written value. Mirrors `printOf` in `page/graph/prints.ts`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Constant(&'static str),
    /// A deleted property or entry.
    Absent,
    AsAfterLoad,
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Way {
    Value,
    Condition,
    /// The step cannot be made without it.
    Target,
    /// Where the step acts: a listener, or an attribute around its target.
    Setting,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reader {
    event: Id,
    site: u32,
    way: Way,
}

impl Graph {
    pub fn step_at(&self, Fault(fault): Fault) -> Option<usize> {
        self.step_of(fault)
    }

    pub fn causes(&self, Fault(fault): Fault) -> Vec<Cause> {
        let Some(fatal) = self.maker(fault) else { return Vec::new() };
        let mut queue = BinaryHeap::from([Reverse((0, fault, Reader { event: fatal, site: 0, way: Way::Value }))]);
        for opening in self.openings.values() {
            queue.push(Reverse((0, *opening, Reader { event: *opening, site: 0, way: Way::Target })));
        }
        let (mut seen, mut counts, mut causes) = (FxHashSet::default(), FxHashMap::<_, usize>::default(), Vec::new());
        while let Some(Reverse((distance, id, reader))) = queue.pop() {
            // A write can be read within its own step first, which must not hide its read by another.
            let (step, read_by) = (self.step_of(id), self.step_of(reader.event));
            let write = self.write(id).filter(|write| write.slot.is_some() && step != read_by);
            if !seen.insert((id, write.is_some())) {
                continue;
            }
            if let (Some(write), Some(step)) = (write, step)
                && *counts.entry(step).and_modify(|count| *count += 1).or_default() < MOST_FOR_A_STEP
            {
                let (what, value, is_fatal) = (self.name(write.name).into(), value_of(write), reader.event == fatal);
                let Reader { site: read_at, way, .. } = reader;
                causes.push(Cause {
                    step,
                    what,
                    naming: naming_of(write),
                    value,
                    written_at: write.site,
                    read_by,
                    read_at,
                    way,
                    is_fatal,
                    distance,
                });
            }
            let next = self
                .behind(id, reader)
                .map(|(length, to, reader)| Reverse((distance.saturating_add(length), to, reader)));
            queue.extend(next);
        }
        causes
    }

    /// What a node depends on, how weakly, and who counts as reading it.
    fn behind(&self, id: Id, reader: Reader) -> impl Iterator<Item = (Distance, Id, Reader)> {
        let (reader, own_event) = match self.ddg[id] {
            Node::Event(_) => (Reader { event: id, site: 0, way: Way::Value }, None),
            Node::Write(Write { event, site, .. }) => {
                (Reader { event, site, way: Way::Value }, Some((lengths::KNOWN_WRITER, event)))
            }
            Node::Import { event, site } => {
                (Reader { event, site: if site == 0 { reader.site } else { site }, ..reader }, None)
            }
            Node::Control { site } => (Reader { site, way: Way::Condition, ..reader }, None),
            Node::Fault { event, .. } => (reader, Some((0, event))),
            Node::Join => (reader, None),
        };
        let linked = self.links(id).map(move |(link, to)| {
            let length = lengths::of_link(self, id, link).unwrap_or(MERE_READ);
            let (length, site, way) = match link {
                Link::Uses(Use::Target, site) => (TARGET, site, Way::Target),
                Link::Uses(Use::Setting, site) => (LISTENER, site, Way::Setting),
                Link::Uses(Use::Condition | Use::IdleCondition, site) => (length, site, Way::Condition),
                Link::Uses(_, site) => (length, site, Way::Value),
                _ => (length, reader.site, reader.way),
            };
            (length, to, Reader { site, way, ..reader })
        });
        linked.chain(own_event.map(|(length, event)| (length, event, reader)))
    }
}

fn naming_of(write: Write) -> Naming {
    match write.traits {
        traits if traits.has(Traits::IN_SET) => Naming::SetMember,
        traits if traits.has(Traits::NAMED_BY_APP) => Naming::Key,
        _ => Naming::Usual,
    }
}

fn value_of(write: Write) -> Value {
    match write.print {
        0 if !write.traits.has(Traits::SHARED) => Value::AsAfterLoad,
        3 => Value::Constant("true"),
        5 => Value::Constant("false"),
        7 => Value::Constant("undefined"),
        9 => Value::Constant("null"),
        11 => Value::Absent,
        _ => Value::Other,
    }
}
