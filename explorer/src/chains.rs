//! Plans sequences along dependences: moves that write what a target reads, one of them many times, then the target.
//! Coverage cannot lead there, because the fourth click on a counter runs the same code as the third.

use std::collections::HashSet;

use fastrand::Rng;

use crate::coverage::Coverage;
use crate::moves::{MoveId, Moves, draw};
use crate::relation::Relation;
use crate::tree::{NodeId, Tree};

/// How much likelier a target is whose functions hold statements that have not run.
const LURE_OF_UNRUN_CODE: f64 = 20.0;
const MOST_FEEDERS: usize = 4;
const MOST_REPEATS: usize = 40;
const USUAL_REPEATS: usize = 8;
const LONGEST_LOOP: usize = 3;

pub(crate) struct Planner<'p> {
    pub(crate) tree: &'p Tree,
    pub(crate) moves: &'p Moves,
    pub(crate) relation: &'p Relation,
    pub(crate) coverage: &'p Coverage<'p>,
    /// The sequences that showed something new, in the order in which they did.
    pub(crate) novel: &'p [NodeId],
    pub(crate) numbers: &'p [f64],
    pub(crate) dice: &'p mut Rng,
}

impl Planner<'_> {
    /// A sequence that has been run, and moves to make after it as far as they are offered.
    pub(crate) fn plan(&mut self) -> Option<(NodeId, Vec<MoveId>)> {
        if self.dice.u8(0..5) == 0 {
            return self.plan_loop();
        }
        let Self { moves, coverage, .. } = *self;
        let lure = |id: MoveId| {
            let has_unrun_code = moves[id].functions.iter().any(|function| coverage.has_unrun_code(*function));
            moves.promise(id).sqrt() * if has_unrun_code { LURE_OF_UNRUN_CODE } else { 1.0 }
        };
        let run = Vec::from_iter(moves.usable().filter(|id| !moves[*id].functions.is_empty()));
        let target = draw(&run, lure, self.dice)?;
        let base = self.base_for(target)?;
        let mut feeders = self.feeders_of(target, base);
        let repeated = self.dice.choice(0..feeders.len())?;
        let repeats = self.repeats();
        let chain = if self.dice.bool() {
            // Tries the target at every count, which works unless the target itself changes the count.
            let repeated = feeders.remove(repeated);
            [feeders, [repeated, target].repeat(repeats.max(USUAL_REPEATS))].concat()
        } else {
            feeders.splice(repeated..=repeated, [feeders[repeated]].repeat(repeats));
            [feeders, vec![target]].concat()
        };
        Some((base, chain))
    }

    /// Repeats the last moves of a sequence, such as opening an editor, typing and saving.
    fn plan_loop(&mut self) -> Option<(NodeId, Vec<MoveId>)> {
        let base = *self.dice.choice(self.novel)?;
        let moves = self.tree.moves_to(base);
        let body = &moves[moves.len().saturating_sub(self.dice.usize(1..=LONGEST_LOOP))..];
        Some((base, body.repeat(self.repeats())))
    }

    /// As a rule the shortest, since a longer one has changed more that the chain knows nothing of.
    fn base_for(&mut self, target: MoveId) -> Option<NodeId> {
        let bases = self.novel.iter().copied().filter(|node| self.tree.offers(*node).contains(&target));
        let bases = Vec::from_iter(bases);
        if self.dice.u8(0..3) == 0 {
            return self.dice.choice(bases);
        }
        bases.into_iter().min_by_key(|node| self.tree.moves_to(*node).len())
    }

    /// A few moves on which the target depends, directly or through one other, in a random order.
    fn feeders_of(&mut self, target: MoveId, base: NodeId) -> Vec<MoveId> {
        let Self { moves, relation, .. } = *self;
        let offers = self.tree.offers(base);
        let feeding = |later: MoveId| moves.usable().filter(move |id| relation.depends(&moves[later], &moves[*id]));
        let mut feeders = Vec::from_iter(feeding(target));
        feeders.extend(self.dice.choice(feeders.clone()).into_iter().flat_map(feeding));
        if feeders.is_empty() {
            feeders = offers.into();
        }
        self.dice.shuffle(&mut feeders);
        feeders.sort_by_key(|id| !offers.contains(id));
        let mut elements = HashSet::new();
        feeders.retain(|id| elements.insert(&moves[*id].intent.element));
        feeders.truncate(self.dice.usize(1..=MOST_FEEDERS).max(self.dice.usize(1..=MOST_FEEDERS)));
        self.dice.shuffle(&mut feeders);
        feeders
    }

    /// About a number of the app's scripts, which a count may be compared with.
    fn repeats(&mut self) -> usize {
        let counts = self.numbers.iter().filter(|number| (2.0..=MOST_REPEATS as f64).contains(*number));
        let counts = Vec::from_iter(counts.map(|number| *number as usize).zip(1..));
        match draw(&counts, |(_, rank)| 1.0 / f64::from(rank), self.dice).filter(|_| self.dice.u8(0..4) > 0) {
            Some((count, _)) => [count - 1, count, count, count + 1][self.dice.usize(0..4)],
            None => self.dice.usize(1..=USUAL_REPEATS),
        }
    }
}
