//! Plans sequences along dependences: moves that write what a target reads, one of them many times, then the target.
//! Coverage cannot lead there, because the fourth click on a counter runs the same code as the third.

use std::collections::HashSet;

use fastrand::Rng;
use jstrace_replayer::Gesture;

use crate::coverage::Coverage;
use crate::moves::{MoveId, Moves, draw};
use crate::relation::Relation;
use crate::tree::{NodeId, ROOT, Tree};

/// How much likelier a target is whose functions hold statements that have not run.
const LURE_OF_UNRUN_CODE: f64 = 20.0;
const LURE_OF_FEEDERS: f64 = 5.0;
/// How much less likely a move is to be the one that is repeated, if it has no variants and does not build on itself.
const LURE_OF_A_PLAIN_MOVE: f64 = 0.1;
const MOST_THROWS: usize = 4;
const MOST_FEEDERS: usize = 5;
const MOST_REPEATS: usize = 40;
const USUAL_REPEATS: usize = 8;
const LONGEST_LOOP: usize = 3;

/// A sequence that has been run, and moves to make after it as far as they can be made.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) base: NodeId,
    pub(crate) chain: Vec<MoveId>,
    /// Whether the chain is a shorter way to something new, and so a better place to go on from.
    pub(crate) is_shortcut: bool,
}

pub(crate) struct Planner<'p> {
    pub(crate) tree: &'p Tree,
    pub(crate) moves: &'p Moves,
    pub(crate) relation: &'p Relation,
    pub(crate) coverage: &'p Coverage<'p>,
    /// The sequences that showed something new.
    pub(crate) novel: &'p [NodeId],
    pub(crate) numbers: &'p [f64],
    pub(crate) dice: &'p mut Rng,
}

impl Planner<'_> {
    /// One that has not been run, if a few throws of the dice give one.
    pub(crate) fn plan(&mut self) -> Option<Plan> {
        (0..MOST_THROWS).find_map(|_| {
            let plan = if self.dice.u8(0..10) == 0 { self.plan_loop() } else { self.plan_chain() }?;
            let end = plan.chain.iter().try_fold(plan.base, |node, made| self.tree.child(node, *made));
            end.is_none().then_some(plan)
        })
    }

    fn plan_chain(&mut self) -> Option<Plan> {
        let Self { moves, relation, .. } = *self;
        let target = self.target()?;
        let base = if self.dice.u8(0..4) == 0 { *self.dice.choice(self.novel)? } else { ROOT };
        let mut feeders = self.feeders_of(target);
        let gains = |place: usize| {
            let feeder = &moves[feeders[place]];
            let has_rows = moves.usable().any(|id| moves[id].family == feeder.family && id != feeders[place]);
            if has_rows || relation.depends(feeder, feeder) { 1.0 } else { LURE_OF_A_PLAIN_MOVE }
        };
        let repeated =
            draw(&Vec::from_iter(0..feeders.len()), gains, self.dice).map_or(target, |it| feeders.remove(it));
        let repeats = self.repeats();
        // Trying the target at every count or value serves for them all, unless the target itself changes it.
        let is_disturbed = relation.depends(&moves[repeated], &moves[target]) && self.is_repeatable(repeated);
        let chain = if self.dice.u8(0..8) < if is_disturbed { 1 } else { 5 } {
            let turns = self.turns_of(repeated, repeats.max(USUAL_REPEATS));
            [feeders, turns.into_iter().flat_map(|turn| [turn, target]).collect()].concat()
        } else {
            // As a rule last, so that no other feeder undoes it.
            let place = if self.dice.bool() { feeders.len() } else { self.dice.usize(..=feeders.len()) };
            let turns = self.turns_of(repeated, if self.is_repeatable(repeated) { repeats } else { 1 });
            feeders.splice(place..place, turns);
            [feeders, vec![target]].concat()
        };
        Some(Plan { base, chain, is_shortcut: false })
    }

    fn target(&mut self) -> Option<MoveId> {
        let Self { moves, relation, coverage, .. } = *self;
        let lure = |id: MoveId| {
            let has_unrun_code = coverage.has_unrun_code(&moves[id].functions);
            let is_fed = moves.usable().any(|other| other != id && relation.depends(&moves[id], &moves[other]));
            let boost = |applies, factor| if applies { factor } else { 1.0 };
            moves.promise(id).sqrt() * boost(has_unrun_code, LURE_OF_UNRUN_CODE) * boost(is_fed, LURE_OF_FEEDERS)
        };
        draw(&Vec::from_iter(moves.usable().filter(|id| moves[*id].tries > 0)), lure, self.dice)
    }

    fn is_repeatable(&self, id: MoveId) -> bool {
        let own = &self.moves[id];
        matches!(own.intent.gesture, Gesture::Click | Gesture::Press(_) | Gesture::Wait)
            && !self.relation.commute(own, own)
    }

    /// The last move of a sequence with only those before it on which it depends, if that saves much.
    pub(crate) fn plan_shortcut(&self, node: NodeId) -> Option<Plan> {
        let mut whole = self.tree.moves_to(node);
        let mut chain = vec![whole.pop()?];
        for earlier in whole.iter().rev() {
            if chain.iter().any(|later| self.relation.depends(&self.moves[*later], &self.moves[*earlier])) {
                chain.insert(0, *earlier);
            }
        }
        (2 * chain.len() < whole.len()).then_some(Plan { base: ROOT, chain, is_shortcut: true })
    }

    /// Repeats the last moves of a sequence, such as opening an editor, typing and saving.
    fn plan_loop(&mut self) -> Option<Plan> {
        let base = *self.dice.choice(self.novel)?;
        let moves = self.tree.moves_to(base);
        let body = &moves[moves.len().saturating_sub(self.dice.usize(1..=LONGEST_LOOP))..];
        Some(Plan { base, chain: body.repeat(self.repeats()), is_shortcut: false })
    }

    /// A few moves on which the target depends, directly or through one other, in a random order.
    fn feeders_of(&mut self, target: MoveId) -> Vec<MoveId> {
        let Self { moves, relation, .. } = *self;
        let feeding = |later: MoveId| moves.usable().filter(move |id| relation.depends(&moves[later], &moves[*id]));
        let mut left = Vec::from_iter(feeding(target));
        left.extend(self.dice.choice(left.clone()).into_iter().flat_map(feeding));
        if left.is_empty() {
            left.extend(moves.usable());
        }
        left.retain(|id| *id != target);
        let mut feeders = Vec::new();
        for _ in 0..self.dice.usize(1..=MOST_FEEDERS).max(self.dice.usize(1..=MOST_FEEDERS)) {
            let Some(feeder) = draw(&left, |id| moves.promise(id).sqrt(), self.dice) else { break };
            left.retain(|id| moves[*id].intent.element != moves[feeder].intent.element);
            feeders.push(feeder);
        }
        self.dice.shuffle(&mut feeders);
        feeders
    }

    /// A click again and again; else its variants, other values for the field or the same on other rows, each once.
    fn turns_of(&mut self, repeated: MoveId, count: usize) -> Vec<MoveId> {
        let (moves, own) = (self.moves, &self.moves[repeated]);
        let is_repeatable = self.is_repeatable(repeated);
        if is_repeatable && self.dice.u8(0..3) > 0 {
            return vec![repeated; count];
        }
        let has_value = own.intent.gesture.gives_value();
        let is_variant = |id: &MoveId| {
            moves[*id].family == own.family && (!has_value || moves[*id].intent.element == own.intent.element)
        };
        let (variants, mut taken) = (Vec::from_iter(moves.usable().filter(is_variant)), HashSet::new());
        let mut next = || {
            let promise = |id| if taken.contains(&id) { 0.0 } else { moves.promise(id) };
            draw(&variants, promise, self.dice).inspect(|id| _ = taken.insert(*id))
        };
        let turns = Vec::from_iter((0..count).map_while(|_| next()));
        if is_repeatable { turns.into_iter().cycle().take(count).collect() } else { turns }
    }

    /// About a number of the app's scripts, which a count may be compared with.
    fn repeats(&mut self) -> usize {
        let counts = self.numbers.iter().filter(|number| (2.0..=MOST_REPEATS as f64).contains(*number));
        let counts = Vec::from_iter(counts.map(|number| *number as usize).zip(1..));
        match draw(&counts, |(_, rank)| 1.0 / f64::from(rank), self.dice).filter(|_| self.dice.u8(0..5) > 0) {
            Some((count, _)) => [count - 1, count, count, count, count + 1][self.dice.usize(0..5)],
            None => self.dice.usize(1..=USUAL_REPEATS),
        }
    }
}
