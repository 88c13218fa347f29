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
    came: std::collections::HashMap<Task, (Task, u32)>, cur: Task, why: u32, // TEMP
}

impl Graph {
    /// Groups of steps, the strongest first. Each group can be made after the groups before it.
    pub(super) fn ranking(&self, Fault(fault): Fault) -> impl Iterator<Item = Vec<usize>> {
        if let Ok(p) = std::env::var("DUMP") { std::fs::write(p + ".fault", fault.index().to_string()).unwrap(); } // TEMP
        Ranking {
            graph: self,
            supply: Supply::new(self),
            prices: Prices::new(self),
            queue: [Reverse((0, Task::Follow(fault)))].into(),
            done: FxHashSet::default(),
            now: 0,
            tier: Vec::new(),
            came: Default::default(), cur: Task::Join(9999), why: lengths::tuned("WHY", 0), // TEMP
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
                self.cur = task; // TEMP
                self.run(task);
            }
        }
        Some(std::mem::take(&mut self.tier)).filter(|tier| !tier.is_empty())
    }
}

impl Ranking<'_> {
    fn push(&mut self, length: Distance, task: Task) {
        if !self.done.contains(&task) {
            if self.why > 0 { let d = self.now + length; let e = self.came.entry(task).or_insert((self.cur, d)); if d < e.1 { *e = (self.cur, d); } } // TEMP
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
            Node::Import { event, .. } => self.push(lengths::tuned("IMPORTER", 200), Task::Follow(event)),
            Node::Fault { event, .. } => self.push(0, Task::Follow(event)),
            Node::Event(event) => event.step.into_iter().for_each(|step| self.push(0, Task::Join(step))),
            Node::Join | Node::Control => {}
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
        if self.why > 0 { self.why -= 1; self.explain(step); } // TEMP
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
            Some(_) if !read.is_required => self.prices.of(write),
            Some(step) => {
                self.push(0, Task::Join(step));
                lengths::tuned("JOINED", 100)
            }
            None => lengths::tuned("JOINED", 100),
        };
        self.push(length, Task::Follow(write.event));
    }
    fn explain(&self, step: usize) { let (mut t, mut out) = (self.cur, String::new()); while let Some((from, d)) = self.came.get(&t) { let (Task::Take(id) | Task::Follow(id) | Task::Require(id)) = t else { if t != self.cur { out += &format!("< {t:?}"); break } t = *from; continue }; let st = self.graph.step_of(id).map_or(-1, |s| s as i32); match (t, self.graph.ddg[id]) { (Task::Take(_), Node::Write(w)) => out += &format!("<T {}:{st} ", self.graph.name(w.name)), (_, Node::Write(w)) => out += &format!("<{}{d} {:?}:{st}/{} p{} ", if matches!(t, Task::Require(_)) {"REQ"} else {""}, self.graph.name(w.name), w.traits.0, self.prices.of(w)), (_, Node::Event(_)) => out += &format!("<{d} ev{st} "), (_, Node::Control) => out += "c", (_, Node::Join) => out += "j", (_, Node::Import { .. }) => out += "i", _ => out += "FAULT" } t = *from; } println!("  {step}@{} {out}", self.now); } // TEMP
}
