//! Orders the steps by how strongly the fault depends on them.
//!
//! In a framework each event reads what the one before it left, so a closure keeps nearly all of them. Here each
//! kind of dependence has a length, and steps join in the order of their distance from the fault. Values count too:
//! a read needs no further step if the steps that have joined leave the same value in its slot.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};

use crate::graph::{Fault, Graph, Id, Link, Node, Slot, Traits, Use, Write};

type Distance = u32;

fn tuned(name: &str, default: u32) -> u32 {
    thread_local!(static CACHE: std::cell::RefCell<HashMap<String, u32>> = Default::default());
    CACHE.with_borrow_mut(|cache| {
        if let Some(v) = cache.get(name) {
            return *v;
        }
        let v = std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default);
        cache.insert(name.into(), v);
        v
    })
}

/// How far back a slot's history is searched for a write of the steps that have joined.
const LONGEST_LOOK: usize = 4096;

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
    queue: BinaryHeap<Reverse<(Distance, Task, Task)>>,
    came: HashMap<Task, (Task, u32)>, cur: Task, why: u32,
    done: HashSet<Task>,
    now: Distance,
    joined: HashSet<usize>,
    /// The steps that have joined at this distance.
    tier: Vec<usize>,
    /// The reads of each slot so far, as the write that each saw and whether it is required.
    reads: HashMap<Slot, Vec<(Id, bool)>>,
    slots_by_step: HashMap<usize, HashSet<Slot>>,
    steps_by_site: HashMap<u32, HashSet<usize>>,
}

impl Graph {
    /// Groups of steps, the strongest first. Each group can be made after the groups before it.
    pub(super) fn ranking(&self, Fault(fault): Fault) -> impl Iterator<Item = Vec<usize>> {
        if let Ok(p) = std::env::var("DUMP") { std::fs::write(p + ".fault", fault.index().to_string()).unwrap(); } // TEMP
        let mut ranking = Ranking::new(self);
        ranking.push(0, Task::Follow(fault));
        ranking
    }
}

impl Iterator for Ranking<'_> {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        while let Some(&Reverse((distance, task, from))) = self.queue.peek()
            && (self.tier.is_empty() || distance == self.now)
        {
            self.queue.pop();
            self.now = distance;
            if self.done.insert(task) {
                self.cur = task; if self.why > 0 { self.came.insert(task, (from, distance)); } // TEMP
                self.run(task);
            }
        }
        Some(std::mem::take(&mut self.tier)).filter(|tier| !tier.is_empty())
    }
}

impl<'g> Ranking<'g> {
    fn new(graph: &'g Graph) -> Self {
        let mut slots_by_step = HashMap::<_, HashSet<_>>::default();
        let mut steps_by_site = HashMap::<_, HashSet<_>>::default();
        for id in graph.ddg.node_indices() {
            if let Some((write, step)) = graph.write(id).zip(graph.step_of(id)) {
                slots_by_step.entry(step).or_default().extend(write.slot);
                steps_by_site.entry(write.site).or_default().insert(step);
            }
        }
        let (queue, done, joined, tier, reads) = Default::default();
        Self { why: tuned("WHY",0), came: HashMap::default(), cur: Task::Join(9999), graph, queue, done, now: 0, joined, tier, reads, slots_by_step, steps_by_site }
    }

    fn push(&mut self, length: Distance, task: Task) {
        if !self.done.contains(&task) {
            self.queue.push(Reverse((self.now.saturating_add(length), task, self.cur)));
        }
    }

    fn run(&mut self, task: Task) {
        let graph = self.graph;
        match task {
            Task::Join(step) => self.join(step),
            Task::Take(id) => self.follow_links(id),
            Task::Require(id) | Task::Follow(id) => {
                let is_required = task == Task::Require(id);
                match graph.ddg[id] {
                    Node::Write(Write { slot, .. }) => {
                        slot.map(|slot| self.reads.entry(slot).or_default().push((id, is_required)));
                        self.supply(id, is_required);
                    }
                    Node::Import { .. } if is_required => {
                        graph.links(id).for_each(|(_, source)| self.push(0, Task::Require(source)));
                    }
                    node => {
                        self.follow_links(id);
                        match node {
                            Node::Fault { event, .. } => self.push(0, Task::Follow(event)),
                            Node::Import { event, .. } => self.push(tuned("IMPORTER", 200), Task::Follow(event)),
                            Node::Event(event) => {
                                event.step.into_iter().for_each(|step| self.push(0, Task::Join(step)))
                            }
                            _ => {}
                        }
                    }
                }
            }
        }
    }

    fn follow_links(&mut self, id: Id) {
        let node = self.graph.ddg[id];
        let has_source = self.graph.links(id).any(|(link, _)| link == Link::Source);
        for (link, to) in self.graph.links(id) {
            let length = match (link, node) {
                (Link::Uses(Use::Read | Use::IdleCondition | Use::Target, _), _) => continue,
                (Link::Uses(Use::Condition, _), _) => tuned("CONDITION", 300),
                (Link::Uses(Use::Address, _), _) => tuned("ADDRESS", 300),
                (Link::Uses(Use::Setting, _), _) => tuned("SETTING", 300),
                (Link::Uses(Use::Resumption, _), _) | (Link::Cause | Link::Source, _) => 0,
                (Link::Carrier, _) => {
                    if has_source {
                        tuned("CARRIER", 200)
                    } else {
                        tuned("BARE", 50)
                    }
                }
                (Link::Data, Node::Write(_)) => tuned("DATA", 30),
                (Link::Data, Node::Join) => tuned("JOIN", 5),
                (Link::Data, _) => 0,
                (Link::Control, Node::Control) => tuned("OUTER", 20),
                (Link::Control, Node::Fault { .. }) => tuned("GUARD", 30),
                (Link::Control, _) => tuned("CONTROL", 100),
            };
            self.push(length, Task::Follow(to));
        }
    }

    fn join(&mut self, step: usize) {
        self.joined.insert(step);
        if self.joined.len() <= tuned("WHY", 0) as usize || tuned("ALSO", 9999) as usize == step {
            let (mut t, mut out) = (self.cur, String::new());
            while let Some((from, d)) = self.came.get(&t) {
                let (Task::Take(id) | Task::Follow(id) | Task::Require(id)) = t else { if t != self.cur { out += &format!("< {t:?}"); break } t = *from; continue };
                match (t, self.graph.ddg[id]) {
                    (Task::Take(_), Node::Write(w)) => out += &format!("<T {}:{} ", self.graph.name(w.name), self.graph.step_of(id).map_or(-1, |s| s as i32)),
                    (_, Node::Write(w)) => out += &format!("<{}{d} {:?}:{}/{} c{} ", if matches!(t, Task::Require(_)) {"REQ"} else {""}, self.graph.name(w.name), self.graph.step_of(id).map_or(-1, |s| s as i32), w.traits.0, self.steps_by_site.get(&w.site).map_or(0, HashSet::len)),
                    (_, Node::Event(e)) => out += &format!("<{d} ev{:?} ", e.step.map_or(-1, |s| s as i32)),
                    (_, Node::Control) => out += "c",
                    (_, Node::Join) => out += "j",
                    (_, Node::Import { .. }) => out += "i",
                    _ => out += "FAULT",
                }
                t = *from;
            }
            println!("  {step}@{} {out}", self.now);
        }
        self.tier.push(step);
        if let Some(opening) = self.graph.openings.get(&step) {
            self.push(0, Task::Follow(*opening));
            let needs = self.graph.links(*opening).filter(|(link, _)| matches!(link, Link::Uses(Use::Target, _)));
            needs.for_each(|(_, need)| self.push(0, Task::Require(need)));
        }
        // It may spoil a value that was right without it, and then the step that restored that value is needed too.
        let slots = self.slots_by_step.remove(&step).unwrap_or_default();
        let reads: Vec<_> = slots.iter().filter_map(|slot| self.reads.get(slot)).flatten().copied().collect();
        for (seen, is_required) in reads {
            self.supply(seen, is_required);
        }
    }

    fn supply(&mut self, seen: Id, is_required: bool) {
        let Some((id, write)) = self.supplier(seen) else { return };
        let price = if is_required { 0 } else { self.price(write) };
        self.push(0, Task::Take(id));
        let is_joined = self.graph.step_of(id).is_none_or(|step| self.joined.contains(&step));
        if is_required {
            self.graph.step_of(id).inspect(|step| self.push(0, Task::Join(*step)));
        }
        self.push(if is_joined || is_required { tuned("JOINED", 100) } else { price }, Task::Follow(write.event));
    }

    /// The write that is to give a read the value of `seen`. Nothing, where the value of the load will do.
    fn supplier(&self, seen: Id) -> Option<(Id, Write)> {
        let wanted = self.graph.write(seen)?;
        let Some(history) = wanted.slot.map(|slot| &self.graph.histories[&slot]) else { return Some((seen, wanted)) };
        let earlier = history[..history.partition_point(|id| *id <= seen)].iter().rev().take(LONGEST_LOOK);
        let mut earlier = earlier.filter_map(|id| Some((*id, self.graph.write(*id)?)));
        // Writing an unchanged value does nothing, so the first of a run of equal values is the one that counts.
        let first = earlier.clone().take_while(|(_, write)| write.print == wanted.print).last();
        match earlier.find(|(id, _)| self.graph.step_of(*id).is_none_or(|step| self.joined.contains(&step))) {
            Some(kept) if kept.1.print == wanted.print => Some(kept),
            None if wanted.print == 0 => None,
            _ => first,
        }
    }

    /// Code that runs in most steps, such as a renderer's, says little about any one of them.
    fn price(&self, write: Write) -> Distance {
        let steps = self.steps_by_site.get(&write.site).filter(|_| write.site != 0).map_or(1, HashSet::len);
        let commonness = tuned("COMMON", 300) as usize * steps / self.graph.openings.len().max(1);
        let flag = |flag, length| if write.traits.has(flag) { length } else { 0 };
        tuned("STEP", 100)
            + commonness as Distance
            + flag(Traits::OF_OBJECT, tuned("OBJECT", 50))
            + flag(Traits::RELATIVE, tuned("RELATIVE", 50))
            + flag(Traits::IN_DOM, tuned("INDOM", 0))
    }
}
