//! Chooses each run of the app. No choice depends on the time, so a seed gives one order.

use std::collections::HashMap;

use fastrand::Rng;
use jstrace_replayer::{Ending, Error, LiveApp, Made};
use jstrace_trace::{Millis, PageError};

use crate::Guidance;
use crate::chains::{Plan, Planner};
use crate::coverage::Coverage;
use crate::moves::{Habit, MoveId, Moves};
use crate::pairs::Pairs;
use crate::relation::Relation;
use crate::tree::{NodeId, Tree};
use crate::walk::Walk;

/// In moves.
const COST_OF_A_LOAD: usize = 3;
/// Chains get half of the moves while a handler has code that has not run, and a quarter after that.
const COST_OF_AN_AIMLESS_CHAIN: isize = 3;

pub(crate) struct Search<'a> {
    pub(crate) guidance: Guidance,
    pub(crate) tree: Tree,
    pub(crate) moves: Moves,
    pub(crate) relation: Relation,
    pub(crate) coverage: Coverage<'a>,
    pub(crate) pairs: Pairs,
    /// The habit that the last move of each sequence showed.
    pub(crate) habits: HashMap<NodeId, Habit>,
    /// The sequences that showed something new.
    pub(crate) novel: Vec<NodeId>,
    /// Those that ran new code, and for which no shorter way has been looked for yet.
    pub(crate) lengthy: Vec<NodeId>,
    pub(crate) numbers: Vec<f64>,
    pub(crate) dice: Rng,
    pub(crate) runs: usize,
    /// How many more moves have gone into chains than into the worklist.
    pub(crate) lead_of_chains: isize,
    /// A search to a given depth runs all of it, and needs no chains.
    pub(crate) plans_chains: bool,
}

/// What one load of the page, and the moves after it, came to.
#[derive(Default, Clone)]
pub(crate) struct Run {
    pub(crate) loading: Millis,
    pub(crate) made: Vec<Made>,
    pub(crate) ids: Vec<MoveId>,
    /// Each with the number of moves that had been made.
    pub(crate) errors: Vec<(PageError, usize)>,
    /// The move that was under way, or the last that was made.
    pub(crate) latest: Option<MoveId>,
    pub(crate) has_hung: bool,
    pub(crate) left_for: Option<String>,
}

impl Search<'_> {
    /// Returns false once no sequence is left. `run` holds what happened, also where it was interrupted.
    pub(crate) fn run(&mut self, app: &mut LiveApp, run: &mut Run) -> Result<bool, Error> {
        let Some(plan) = self.choose() else { return Ok(false) };
        self.runs += 1;
        let ending = app.visit(|visit| Walk::new(self, visit, run).go(&plan))?;
        let cost = (COST_OF_A_LOAD + run.made.len()) as isize;
        let has_goal = self.moves.usable().any(|id| self.coverage.has_unrun_code(&self.moves[id].functions));
        self.lead_of_chains += match plan.chain.is_empty() || plan.is_shortcut {
            true => -cost,
            false if has_goal => cost,
            false => cost * COST_OF_AN_AIMLESS_CHAIN,
        };
        run.has_hung = ending == Ending::Hung;
        if let Some(culprit) = run.latest.filter(|_| run.has_hung) {
            self.moves[culprit].is_banned = true;
        }
        Ok(true)
    }

    fn choose(&mut self) -> Option<Plan> {
        if self.runs == 0 || self.guidance == Guidance::RandomClicks {
            return Some(Plan::default());
        }
        let Self { tree, moves, relation, coverage, novel, lengthy, numbers, dice, .. } = self;
        let mut planner = Planner { tree, moves, relation, coverage, novel, numbers, dice };
        let planned = match self.lead_of_chains {
            _ if !self.plans_chains => None,
            ..0 => planner.plan(),
            0.. => std::iter::from_fn(|| lengthy.pop()).find_map(|node| planner.plan_shortcut(node)),
        };
        planned.or_else(|| Some(Plan { base: self.tree.take_turn()?, ..Plan::default() }))
    }
}
