//! One run: back to a sequence that has been run, along a chain if there is one, and on into what is untried.

use std::collections::HashSet;

use jstrace_replayer::{Error, Gesture, Visit};

use crate::Guidance;
use crate::chains::Plan;
use crate::moves::{Habit, Known, MoveId, draw};
use crate::pairs::History;
use crate::search::{Run, Search};
use crate::tree::{NodeId, Novelty, ROOT};

/// A load costs about as much as several moves, so a run goes on for this many after the last that showed anything new.
const PATIENCE: usize = 8;
const RANDOM_CLICKS: usize = 30;
/// Each move of an error's sequence must be recorded in real time.
const LONGEST_RUN: usize = 120;
/// A menu in a menu in a dialog.
const MOST_DETOURS: usize = 3;
const LURE_OF_A_NEW_FAMILY: f64 = 6.0;
const LURE_OF_A_NEW_ROW: f64 = 2.0;
/// A run that makes new pairs goes on, up to this length.
const LONGEST_FOR_PAIRS: usize = 30;
/// After a new pair, or a value that has not been entered before.
const PATIENCE_FOR_A_READER: usize = 4;

pub(crate) struct Walk<'w, 'a, 'v, 'r, 't> {
    search: &'w mut Search<'a>,
    visit: &'w mut Visit<'v, 'r, 't>,
    run: &'w mut Run,
    node: NodeId,
    made: Vec<(MoveId, Habit)>,
    /// Whether the effects of known moves have been left untaken, which saves most of their cost.
    is_behind: bool,
    patience: usize,
}

impl<'w, 'a, 'v, 'r, 't> Walk<'w, 'a, 'v, 'r, 't> {
    pub(crate) fn new(search: &'w mut Search<'a>, visit: &'w mut Visit<'v, 'r, 't>, run: &'w mut Run) -> Self {
        Self { search, visit, run, node: ROOT, made: Vec::new(), is_behind: true, patience: 0 }
    }

    pub(crate) fn go(&mut self, &Plan { base, ref chain, is_shortcut }: &Plan) -> Result<(), Error> {
        self.run.loading = self.visit.loading;
        if self.search.runs == 1 {
            self.look_again()?;
        }
        for id in self.search.tree.moves_to(base) {
            if self.search.moves[id].is_banned || !self.make(id)? {
                // The server has changed since, or the app is not repeatable.
                self.search.tree.abandon(base);
                self.look_again()?;
                break;
            }
        }
        let is_random = self.search.guidance == Guidance::RandomClicks;
        self.patience = if is_random { RANDOM_CLICKS } else { usize::from(chain.is_empty()) * PATIENCE };
        let mut has_arrived = false;
        for wanted in chain {
            has_arrived = self.work_towards(*wanted, MOST_DETOURS)?;
        }
        if is_shortcut && has_arrived {
            self.search.tree.promote(self.node);
            self.search.novel.push(self.node);
            self.patience = PATIENCE;
        }
        while self.patience > 0 && self.may_go_on() {
            self.patience -= 1;
            let Some(id) = (if is_random { self.any_click() } else { self.untried() }) else { break };
            self.make(id)?;
        }
        self.catch_up()
    }

    fn may_go_on(&self) -> bool {
        self.run.left_for.is_none() && self.run.made.len() < LONGEST_RUN
    }

    fn look_again(&mut self) -> Result<(), Error> {
        let offers = self.search.moves.learn(self.visit.offers()?);
        self.search.tree.offer(self.node, &offers);
        Ok(())
    }

    /// Makes the move, after those that bring its element up, or else the same on another row.
    fn work_towards(&mut self, wanted: MoveId, detours: usize) -> Result<bool, Error> {
        let is_offered = |walk: &Self, id| walk.search.tree.offers(walk.node).binary_search(&id).is_ok();
        if !is_offered(self, wanted) && detours > 0 && self.alike(wanted).is_empty() {
            let enablers = &self.search.moves[wanted].enablers;
            if let Some(enabler) = enablers.iter().find(|id| is_offered(self, **id)).or(enablers.first()) {
                self.work_towards(*enabler, detours - 1)?;
            }
        }
        let alike = self.alike(wanted);
        let chosen = if alike.contains(&wanted) { Some(wanted) } else { self.search.dice.choice(alike) };
        chosen.filter(|_| self.may_go_on()).map_or(Ok(false), |id| self.make(id))
    }

    fn alike(&self, wanted: MoveId) -> Vec<MoveId> {
        let Search { tree, moves, .. } = &*self.search;
        let own = &moves[wanted];
        let is_alike = |other: &Known| other.family == own.family && other.intent.gesture == own.intent.gesture;
        tree.offers(self.node).iter().copied().filter(|id| is_alike(&moves[*id]) && !moves[*id].is_banned).collect()
    }

    fn any_click(&mut self) -> Option<MoveId> {
        let Search { tree, moves, dice, .. } = self.search;
        let is_click =
            |id: MoveId| matches!(moves[id].intent.gesture, Gesture::Click | Gesture::Toggle) && !moves[id].is_banned;
        draw(tree.offers(self.node), |id| f64::from(is_click(id)), dice)
    }

    fn untried(&mut self) -> Option<MoveId> {
        let Search { tree, moves, relation, pairs, dice, guidance, .. } = self.search;
        let history = History { made: &self.made, moves, relation };
        let before = tree.parent(self.node).map(|(parent, _)| tree.offers(parent));
        let families = HashSet::<_>::from_iter(before.into_iter().flatten().map(|id| moves[*id].family));
        let lure = |id: MoveId| {
            let of_news = match before {
                Some(_) if !families.contains(&moves[id].family) => LURE_OF_A_NEW_FAMILY,
                Some(offers) if offers.binary_search(&id).is_err() => LURE_OF_A_NEW_ROW,
                _ => 0.0,
            };
            of_news.max(if *guidance == Guidance::Dependences { pairs.lure(history, id) } else { 1.0 })
        };
        let drawn = moves.draw(tree.untried(self.node), lure, dice);
        if drawn.is_none() {
            // Any that are left are banned.
            tree.abandon(self.node);
        }
        drawn
    }

    /// Returns whether it could be made.
    fn make(&mut self, id: MoveId) -> Result<bool, Error> {
        let known = self.search.tree.child(self.node, id);
        if known.is_none() {
            self.catch_up()?;
            self.search.tree.strike_off(self.node, id);
            self.search.moves.count_try(id);
        }
        self.run.latest = Some(id);
        let Some(made) = self.visit.make(&self.search.moves[id].intent)? else { return Ok(false) };
        self.run.made.push(made);
        self.run.ids.push(id);
        self.is_behind = known.is_some();
        self.node = match known {
            Some(child) => child,
            None => self.extend(id)?,
        };
        if self.search.guidance == Guidance::Dependences {
            self.note_pairs(id);
        }
        Ok(true)
    }

    fn note_pairs(&mut self, id: MoveId) {
        let Search { moves, relation, pairs, habits, .. } = self.search;
        let is_new = pairs.add(History { made: &self.made, moves, relation }, id);
        let is_pairing = is_new && self.patience > 0 && self.made.len() < LONGEST_FOR_PAIRS;
        let is_first_entry = !self.is_behind && moves[id].tries == 1 && moves[id].intent.gesture.gives_value();
        if is_pairing || is_first_entry {
            self.patience = self.patience.max(PATIENCE_FOR_A_READER);
        }
        self.made.push((id, *habits.entry(self.node).or_insert(moves[id].habit)));
    }

    fn extend(&mut self, id: MoveId) -> Result<NodeId, Error> {
        let (mut novelty, has_asked) = self.take_effects(Some(id))?;
        let offers = if self.run.left_for.is_none() { self.visit.offers()? } else { Vec::new() };
        let Search { tree, moves, relation, novel, lengthy, guidance, .. } = self.search;
        let families = moves.families();
        let offers = moves.learn(offers);
        if moves.families() > families {
            novelty = Novelty::Code;
        }
        for offer in offers.iter().filter(|offer| tree.offers(self.node).binary_search(offer).is_err()) {
            moves.note_enabler(*offer, id);
        }
        let child = tree.extend((self.node, id), novelty, |one, other| relation.commute(&moves[one], &moves[other]));
        tree.offer(child, &offers);
        if has_asked {
            tree.offer(self.node, &[moves.declining(id)]);
        }
        if novelty > Novelty::Nothing && *guidance != Guidance::RandomClicks {
            novel.push(child);
            lengthy.extend((novelty == Novelty::Code).then_some(child));
            self.patience = self.patience.max(if novelty == Novelty::Code { PATIENCE } else { 1 });
        }
        Ok(child)
    }

    fn catch_up(&mut self) -> Result<(), Error> {
        if std::mem::take(&mut self.is_behind) {
            self.take_effects(None)?;
        }
        Ok(())
    }

    fn take_effects(&mut self, of: Option<MoveId>) -> Result<(Novelty, bool), Error> {
        let effects = self.visit.effects()?;
        self.run.errors.extend(effects.errors.into_iter().map(|error| (error, self.run.made.len())));
        self.run.left_for = self.run.left_for.take().or(effects.left_for);
        let gain = self.search.coverage.add(&effects.counts, of.is_some());
        if let Some(id) = of {
            let made = &mut self.search.moves[id];
            made.functions.extend(gain.functions);
            made.habit.1 = Some(gain.path);
        }
        Ok((gain.novelty, effects.has_asked))
    }
}
