//! The sequences that have been run, and the worklist of their extensions, pruned with sleep sets.
//!
//! Once `s·a` has been run, `s·b·a` is not, if `a` and `b` commute: it is `s·a·b` in another order. `a` is then asleep
//! after `s·b`, and stays so until a move comes with which it does not commute.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::moves::MoveId;

pub(crate) type NodeId = usize;

pub(crate) const ROOT: NodeId = 0;

/// What a sequence showed that none before it had.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Novelty {
    Nothing,
    /// Known code, run a new number of times.
    Count,
    /// A statement, a branch, or a kind of move.
    Code,
}

/// The worklist gives the cheapest node first. A node costs more for each move since anything was new, each move of
/// its length, and each turn that it has had.
const COST_OF_NOTHING_NEW: u32 = 12;
const COST_OF_A_MERE_COUNT: u32 = 6;

pub(crate) struct Tree {
    nodes: Vec<Node>,
    worklist: BinaryHeap<Reverse<(u32, NodeId)>>,
    longest: usize,
    /// The sequences that were left out, not counting those that would have extended them.
    pub(crate) pruned: usize,
}

#[derive(Default)]
struct Node {
    /// With the move that led from it.
    parent: Option<(NodeId, MoveId)>,
    length: usize,
    /// In rising order.
    offers: Vec<MoveId>,
    untried: Vec<MoveId>,
    asleep: Vec<MoveId>,
    children: Vec<(MoveId, NodeId)>,
    staleness: u32,
    turns: u32,
}

impl Tree {
    /// The root offers nothing until `offer` says so.
    pub(crate) fn new(longest: Option<usize>) -> Self {
        let (nodes, longest) = (vec![Node::default()], longest.unwrap_or(usize::MAX));
        Self { nodes, worklist: BinaryHeap::new(), longest, pruned: 0 }
    }

    pub(crate) fn sequences(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Nothing, once every sequence has been run or pruned.
    pub(crate) fn take_turn(&mut self) -> Option<NodeId> {
        loop {
            let Reverse((_, id)) = self.worklist.pop()?;
            if !self.nodes[id].untried.is_empty() {
                self.nodes[id].turns += 1;
                self.queue(id);
                return Some(id);
            }
        }
    }

    /// Adds moves to those that can follow a sequence.
    pub(crate) fn offer(&mut self, id: NodeId, offers: &[MoveId]) {
        let node = &mut self.nodes[id];
        let was_done = node.untried.is_empty();
        for offer in offers {
            let Err(place) = node.offers.binary_search(offer) else { continue };
            node.offers.insert(place, *offer);
            match node.asleep.contains(offer) {
                _ if node.length >= self.longest => {}
                true => self.pruned += 1,
                false => node.untried.push(*offer),
            }
        }
        if was_done {
            self.queue(id);
        }
    }

    /// The move is about to be made, or cannot be.
    pub(crate) fn strike_off(&mut self, id: NodeId, made: MoveId) {
        self.nodes[id].untried.retain(|other| *other != made);
    }

    /// It stands for a longer sequence that showed something new.
    pub(crate) fn promote(&mut self, id: NodeId) {
        if std::mem::take(&mut self.nodes[id].staleness) > 0 {
            self.queue(id);
        }
    }

    /// The sequence cannot be run again.
    pub(crate) fn abandon(&mut self, id: NodeId) {
        self.nodes[id].untried.clear();
    }

    pub(crate) fn extend(
        &mut self,
        (id, made): (NodeId, MoveId),
        novelty: Novelty,
        commute: impl Fn(MoveId, MoveId) -> bool,
    ) -> NodeId {
        let parent = &self.nodes[id];
        let was_asleep = parent.asleep.contains(&made);
        // The other order must exist: a sibling may have hidden this move's element.
        let siblings = parent.children.iter().filter(|(sibling, child)| {
            !was_asleep && !parent.asleep.contains(sibling) && self.offers(*child).binary_search(&made).is_ok()
        });
        let candidates = parent.asleep.iter().chain(siblings.map(|(sibling, _)| sibling)).chain([&made]);
        let asleep = candidates.copied().filter(|other| commute(*other, made)).collect();
        let staleness = match novelty {
            Novelty::Code => 0,
            Novelty::Count => COST_OF_A_MERE_COUNT,
            Novelty::Nothing => parent.staleness + COST_OF_NOTHING_NEW,
        };
        let (child, length) = (self.nodes.len(), parent.length + 1);
        self.nodes.push(Node { parent: Some((id, made)), length, asleep, staleness, ..Node::default() });
        self.nodes[id].children.push((made, child));
        child
    }

    pub(crate) fn child(&self, id: NodeId, made: MoveId) -> Option<NodeId> {
        self.nodes[id].children.iter().find(|(other, _)| *other == made).map(|(_, child)| *child)
    }

    pub(crate) fn parent(&self, id: NodeId) -> Option<(NodeId, MoveId)> {
        self.nodes[id].parent
    }

    pub(crate) fn offers(&self, id: NodeId) -> &[MoveId] {
        &self.nodes[id].offers
    }

    pub(crate) fn untried(&self, id: NodeId) -> &[MoveId] {
        &self.nodes[id].untried
    }

    pub(crate) fn moves_to(&self, id: NodeId) -> Vec<MoveId> {
        let steps = std::iter::successors(self.parent(id), |(parent, _)| self.parent(*parent));
        let mut moves = Vec::from_iter(steps.map(|(_, made)| made));
        moves.reverse();
        moves
    }

    fn queue(&mut self, id: NodeId) {
        let Node { staleness, length, turns, ref untried, .. } = self.nodes[id];
        if !untried.is_empty() {
            self.worklist.push(Reverse((staleness + length as u32 + turns, id)));
        }
    }
}
