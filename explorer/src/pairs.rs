//! Leads a run to the moves that read what its latest moves wrote.
//! Coverage cannot, because a title of spaces runs the same code as any other until the task is saved.

use std::collections::HashMap;

use crate::moves::{Habit, MoveId, Moves};
use crate::relation::Relation;

/// How many moves back a write is looked for.
const MEMORY: usize = 10;
/// For a move that has been made, if nothing that it reads has changed since.
const LURE_OF_NO_CHANGE: f64 = 0.3;

/// What a move may find when it reads, from coarse to fine.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Writing {
    Habit(Habit),
    Move(MoveId),
    /// A move, and the one before it that the reader may also read.
    Two(MoveId, MoveId),
}

impl Writing {
    fn lure(self) -> f64 {
        match self {
            Self::Habit(_) => 32.0,
            Self::Move(_) => 16.0,
            Self::Two(..) => 8.0,
        }
    }
}

/// How often a writing has been followed by a reader.
#[derive(Default)]
pub(crate) struct Pairs(HashMap<(Writing, Habit), u32>);

#[derive(Clone, Copy)]
pub(crate) struct History<'h> {
    /// The moves of the run so far, each with the habit that it showed then.
    pub(crate) made: &'h [(MoveId, Habit)],
    pub(crate) moves: &'h Moves,
    pub(crate) relation: &'h Relation,
}

impl Pairs {
    pub(crate) fn lure(&self, history: History, next: MoveId) -> f64 {
        let habit = history.moves[next].habit;
        let lure = |(writing, chance): (Writing, f64)| {
            1.0 + chance * writing.lure() / f64::from(1 + self.0.get(&(writing, habit)).copied().unwrap_or(0))
        };
        let is_repeat = history.latest().any(|(id, _)| id == next);
        let best = history.unread_by(next).into_iter().map(lure).reduce(f64::max);
        best.unwrap_or(if is_repeat { LURE_OF_NO_CHANGE } else { 1.0 })
    }

    /// Returns whether it made a new pair.
    pub(crate) fn add(&mut self, history: History, made: MoveId) -> bool {
        let known = self.0.len();
        for (writing, _) in history.unread_by(made) {
            *self.0.entry((writing, history.moves[made].habit)).or_default() += 1;
        }
        self.0.len() > known
    }
}

impl History<'_> {
    fn latest(self) -> impl Iterator<Item = (MoveId, Habit)> {
        self.made.iter().rev().take(MEMORY).copied()
    }

    /// What has been written since the move was last made, each with the chance that it matters to the move.
    fn unread_by(self, reader: MoveId) -> Vec<(Writing, f64)> {
        let field_of =
            |id: MoveId| Some(&self.moves[id].intent).filter(|it| it.gesture.gives_value()).map(|it| &it.element);
        let mut filled = Vec::from_iter(field_of(reader));
        let (mut writings, mut later) = (Vec::new(), None);
        for (id, habit) in self.latest() {
            let is_overwritten = field_of(id).is_some_and(|field| filled.contains(&field));
            filled.extend(field_of(id));
            let chance = self.moves[id].weight * self.relation.chance_of_reading(&self.moves[reader], &self.moves[id]);
            if chance > 0.0 && !is_overwritten {
                writings.extend([(Writing::Habit(habit), chance), (Writing::Move(id), chance)]);
                if let Some((other, of_other)) = later.replace((id, chance)) {
                    writings.push((Writing::Two(other, id), chance.min(of_other)));
                }
            }
            if id == reader {
                break;
            }
        }
        writings
    }
}
