//! Every move that a page has offered, with what is known of it.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::{Index, IndexMut};

use fastrand::Rng;
use jstrace_replayer::{Move, Offer};

use crate::coverage::{FunctionId, Path};

pub(crate) type MoveId = usize;
pub(crate) type Family = usize;
/// The moves of a family that ran the same code when they were last made. Those that are untried have one too.
pub(crate) type Habit = (Family, Option<Path>);

const MOST_ENABLERS: usize = 4;

#[derive(Default)]
pub(crate) struct Moves {
    all: Vec<Known>,
    ids: HashMap<Move, MoveId>,
    families: HashMap<String, Family>,
    tries_by_habit: HashMap<Habit, u32>,
}

pub(crate) struct Known {
    pub(crate) intent: Move,
    pub(crate) family: Family,
    pub(crate) habit: Habit,
    pub(crate) weight: f64,
    /// The events of the static analysis that it sets off.
    pub(crate) fires: BTreeSet<usize>,
    pub(crate) incidental: BTreeSet<usize>,
    /// Whether it has never been seen to do anything besides.
    pub(crate) is_accounted: bool,
    /// The app's own functions that it has run.
    pub(crate) functions: BTreeSet<FunctionId>,
    /// Moves after which it was offered, and before which it was not.
    pub(crate) enablers: Vec<MoveId>,
    /// It has made the page hang.
    pub(crate) is_banned: bool,
    pub(crate) tries: u32,
}

impl Known {
    pub(crate) fn may_fire(&self) -> impl Iterator<Item = usize> {
        self.fires.union(&self.incidental).copied()
    }
}

impl Moves {
    /// Returns their ids, each once.
    pub(crate) fn learn(&mut self, offers: Vec<Offer>) -> Vec<MoveId> {
        let ids = offers.into_iter().map(|offer| self.learn_one(offer));
        Vec::from_iter(BTreeSet::from_iter(ids))
    }

    /// The same move, but that it cancels the dialog which it opens.
    pub(crate) fn declining(&mut self, id: MoveId) -> MoveId {
        let Known { intent, family, weight, fires, .. } = &self.all[id];
        let (intent, family) = (Move { declines: true, ..intent.clone() }, format!("declining {family}"));
        let fires = Vec::from_iter(fires.iter().copied());
        self.learn_one(Offer { intent, family, weight: *weight, fires, incidental: Vec::new(), is_accounted: false })
    }

    pub(crate) fn note_enabler(&mut self, id: MoveId, enabler: MoveId) {
        let enablers = &mut self.all[id].enablers;
        if enablers.len() < MOST_ENABLERS && !enablers.contains(&enabler) {
            enablers.push(enabler);
        }
    }

    pub(crate) fn count_try(&mut self, id: MoveId) {
        self.all[id].tries += 1;
        *self.tries_by_habit.entry(self.all[id].habit).or_default() += 1;
    }

    /// What has seldom been tried comes first.
    pub(crate) fn promise(&self, id: MoveId) -> f64 {
        self.promise_of_habit(id) / f64::from(1 + self.all[id].tries).sqrt()
    }

    /// Draws a habit and then a move of it, so that sixty values for a field do not crowd out the button beside it.
    pub(crate) fn draw(&self, ids: &[MoveId], lure: impl Fn(MoveId) -> f64, dice: &mut Rng) -> Option<MoveId> {
        let mut habits: BTreeMap<Habit, Vec<(MoveId, f64)>> = BTreeMap::new();
        for id in ids {
            habits.entry(self.all[*id].habit).or_default().push((*id, lure(*id)));
        }
        let mass = |members: &Vec<(MoveId, f64)>| {
            let elements = HashSet::<_>::from_iter(members.iter().map(|(id, _)| &self.all[*id].intent.element));
            let best = members.iter().map(|(id, lure)| self.promise_of_habit(*id) * lure).fold(0.0, f64::max);
            best * (elements.len() as f64).sqrt()
        };
        let members = draw(&Vec::from_iter(habits.values()), mass, dice)?;
        draw(members, |(id, lure)| self.promise(id) * lure, dice).map(|(id, _)| id)
    }

    fn promise_of_habit(&self, id: MoveId) -> f64 {
        let Known { weight, habit, is_banned, .. } = self.all[id];
        let tries = self.tries_by_habit.get(&habit).copied().unwrap_or(0);
        if is_banned { 0.0 } else { weight / f64::from(1 + tries).sqrt() }
    }

    pub(crate) fn families(&self) -> usize {
        self.families.len()
    }

    pub(crate) fn usable(&self) -> impl Iterator<Item = MoveId> {
        (0..self.all.len()).filter(|id| !self.all[*id].is_banned)
    }

    fn learn_one(&mut self, Offer { intent, family, weight, fires, incidental, is_accounted }: Offer) -> MoveId {
        let id = *self.ids.entry(intent.clone()).or_insert(self.all.len());
        if id == self.all.len() {
            let count = self.families.len();
            let family = *self.families.entry(family).or_insert(count);
            let (fires, incidental, functions, enablers) = Default::default();
            self.all.push(Known {
                intent,
                family,
                habit: (family, None),
                weight,
                fires,
                incidental,
                is_accounted,
                functions,
                enablers,
                is_banned: false,
                tries: 0,
            });
        }
        self.all[id].fires.extend(fires);
        self.all[id].incidental.extend(incidental);
        self.all[id].is_accounted &= is_accounted;
        id
    }
}

impl Index<MoveId> for Moves {
    type Output = Known;

    fn index(&self, id: MoveId) -> &Known {
        &self.all[id]
    }
}

impl IndexMut<MoveId> for Moves {
    fn index_mut(&mut self, id: MoveId) -> &mut Known {
        &mut self.all[id]
    }
}

/// One of `items`, with a chance in proportion to its weight.
pub(crate) fn draw<T: Copy>(items: &[T], weight: impl Fn(T) -> f64, dice: &mut Rng) -> Option<T> {
    let weighed = Vec::from_iter(items.iter().map(|item| (*item, weight(*item))).filter(|(_, weight)| *weight > 0.0));
    let mut left = dice.f64() * weighed.iter().map(|(_, weight)| weight).sum::<f64>();
    let drawn = weighed.iter().find(|(_, weight)| {
        left -= weight;
        left < 0.0
    });
    drawn.or(weighed.last()).map(|(item, _)| *item)
}
