//! Orders the steps by how strongly the fault depends on them.
//!
//! In a framework each event reads what the one before it left, so a closure keeps nearly all of them. Here each
//! kind of dependence has a length, and steps join in the order of their distance from the fault. Values count too:
//! a read needs no further step if the steps that have joined leave the same value in its slot.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::lengths::{self, Distance, Prices};
use super::supply::{Read, Supply};
use crate::graph::{Fault, Graph, Id, Link, Node, Use};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Task {
    /// A value that a step cannot be made without.
    Require(Id),
    Join(usize),
    Follow(Id),
    /// A write that has been chosen to supply a value.
    Take(Id),
}

struct Ranking<'g> {
    graph: &'g Graph,
    supply: Supply<'g>,
    prices: Prices,
    queue: BinaryHeap<Reverse<(Distance, Task)>>,
    done: FxHashSet<Task>,
    now: Distance,
    /// The steps that have joined at this distance.
    tier: Vec<usize>,
}

impl Graph {
    /// Groups of steps, the strongest first. Each group can be made after the groups before it.
    pub(super) fn ranking(&self, Fault(fault): Fault) -> impl Iterator<Item = Vec<usize>> {
        Ranking {
            graph: self,
            supply: Supply::new(self),
            prices: Prices::new(self, fault),
            queue: [Reverse((0, Task::Follow(fault)))].into(),
            done: FxHashSet::default(),
            now: 0,
            tier: Vec::new(),
        }
    }
}

impl Iterator for Ranking<'_> {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        while let Some(&Reverse((distance, task))) = self.queue.peek()
            && (self.tier.is_empty() || distance == self.now)
        {
            self.queue.pop();
            self.now = distance;
            if self.done.insert(task) {
                self.run(task);
            }
        }
        Some(std::mem::take(&mut self.tier)).filter(|tier| !tier.is_empty())
    }
}

impl Ranking<'_> {
    fn push(&mut self, length: Distance, task: Task) {
        if !self.done.contains(&task) {
            self.queue.push(Reverse((self.now.saturating_add(length), task)));
        }
    }

    fn run(&mut self, task: Task) {
        match task {
            Task::Join(step) => self.join(step),
            Task::Take(id) => self.follow_links(id),
            Task::Require(id) => self.follow(id, true),
            Task::Follow(id) => self.follow(id, false),
        }
    }

    fn follow(&mut self, id: Id, is_required: bool) {
        match self.graph.ddg[id] {
            Node::Write(_) => {
                let read = Read { seen: id, is_required };
                self.supply.note(read);
                return self.satisfy(read);
            }
            Node::Import { .. } if is_required => {
                return self.graph.links(id).for_each(|(_, source)| self.push(0, Task::Require(source)));
            }
            Node::Import { event, .. } => self.push(lengths::IMPORTER, Task::Follow(event)),
            Node::Fault { event, .. } => self.push(0, Task::Follow(event)),
            Node::Event(event) => event.step.into_iter().for_each(|step| self.push(0, Task::Join(step))),
            Node::Join | Node::Control { .. } => {}
        }
        self.follow_links(id);
    }

    fn follow_links(&mut self, id: Id) {
        for (link, to) in self.graph.links(id) {
            if let Some(length) = lengths::of_link(self.graph, id, link) {
                self.push(length, Task::Follow(to));
            }
        }
    }

    fn join(&mut self, step: usize) {
        self.tier.push(step);
        if let Some(opening) = self.graph.openings.get(&step) {
            self.push(0, Task::Follow(*opening));
            let needs = self.graph.links(*opening).filter(|(link, _)| matches!(link, Link::Uses(Use::Target, _)));
            needs.for_each(|(_, need)| self.push(0, Task::Require(need)));
        }
        // It may spoil a value that was right without it, and then the step that restored that value is needed too.
        for read in self.supply.join(step) {
            self.satisfy(read);
        }
    }

    fn satisfy(&mut self, read: Read) {
        let Some((id, write)) = self.supply.supplier(read.seen) else { return };
        self.push(0, Task::Take(id));
        let missing = self.graph.step_of(id).filter(|step| !self.supply.has_joined(*step));
        let length = match missing {
            Some(step) if !read.is_required => self.prices.of(step, write),
            Some(step) => {
                self.push(0, Task::Join(step));
                lengths::KNOWN_WRITER
            }
            None => lengths::KNOWN_WRITER,
        };
        self.push(length, Task::Follow(write.event));
    }
}
