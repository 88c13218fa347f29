//! Makes the steps that are left as plain as the symptom allows: what a person would do, and a test would say.

use jstrace_replayer::{Error, Fate, Manner, Outcome};
use jstrace_trace::{Action, Drag, Millis, Modifier, Shift, Step};

use super::candidate::Candidate;
use super::text::{keep_first_character, text_length};
use super::trials::{Shown, Trials};

/// Changes a step, perhaps not at all.
pub(super) type Edit<'e> = &'e dyn Fn(&mut Step);

/// A way of replaying that a candidate must survive.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Trial {
    pub(super) manner: Manner,
    /// Added to the pause before each step.
    pub(super) delay: Millis,
}

/// In order: a drag is made straight before it is made a single jump.
const EDITS: [Edit; 8] = [
    &keep_first_character,
    &aim_at_centre,
    &click_once,
    &release_modifiers,
    &scroll_at_once,
    &straighten_drag,
    &jump_drag,
    &drop_at_centre,
];

/// A straight drag has this many moves, a frame apart, as Playwright makes them.
const DRAG_MOVES: u32 = 10;
const MOVE_TIME: Millis = 16.0;

impl Trials<'_> {
    pub(super) fn simplify(&mut self, mut candidate: Candidate, manner: Manner) -> Result<Candidate, Error> {
        let trials = [Trial { manner, delay: 0.0 }];
        self.join_typed_text(&mut candidate, &trials)?;
        let positions = 0..candidate.steps.len();
        let edits = EDITS.into_iter().flat_map(|edit| positions.clone().map(move |position| (position, edit)));
        self.try_edits(&mut candidate, edits.collect(), &trials)?;
        for position in positions {
            self.shorten_text(&mut candidate, position, &trials)?;
            self.release_some_modifiers(&mut candidate, position, &trials)?;
        }
        Ok(candidate)
    }

    /// Makes as many of the edits, each to the step at its position, as leave the symptom there.
    /// Most are harmless, so they are tried together, and halved on failure.
    pub(super) fn try_edits(
        &mut self,
        candidate: &mut Candidate,
        mut edits: Vec<(usize, Edit)>,
        trials: &[Trial],
    ) -> Result<(), Error> {
        let mut edited = candidate.clone();
        edits.retain(|(position, edit)| {
            let before = edited.steps[*position].clone();
            edit(&mut edited.steps[*position]);
            edited.steps[*position] != before
        });
        if edits.is_empty() || self.adopt(candidate, edited, trials)? || edits.len() == 1 {
            return Ok(());
        }
        let second = edits.split_off(edits.len() / 2);
        self.try_edits(candidate, edits, trials)?;
        self.try_edits(candidate, second, trials)
    }

    /// Takes `changed` for the candidate if it survives all the trials.
    pub(super) fn adopt(
        &mut self,
        candidate: &mut Candidate,
        changed: Candidate,
        trials: &[Trial],
    ) -> Result<bool, Error> {
        let survives = self.first_failure(&changed, trials)?.is_none();
        if survives {
            *candidate = changed;
        }
        Ok(survives)
    }

    pub(super) fn first_failure(&mut self, candidate: &Candidate, trials: &[Trial]) -> Result<Option<Trial>, Error> {
        for (position, trial) in trials.iter().enumerate() {
            let upcoming = trials[position..].iter().map(|trial| (trial.applied_to(candidate), trial.manner));
            let untried = upcoming.filter(|(delayed, manner)| !self.survivals.contains(&self.key(delayed, *manner)));
            self.foresee(Vec::from_iter(untried).into_iter());
            if !self.survives(candidate, *trial)? {
                return Ok(Some(*trial));
            }
        }
        Ok(None)
    }

    /// Whether the symptom shows and each step is made, as an export must make them.
    pub(super) fn survives(&mut self, candidate: &Candidate, trial: Trial) -> Result<bool, Error> {
        let (delayed, Trial { manner, delay }) = (trial.applied_to(candidate), trial);
        let key = self.key(&delayed, manner);
        if self.survivals.contains(&key) {
            return Ok(true);
        }
        let best = self.best.clone();
        let is_known = self.recall(&delayed, manner).is_some();
        let shown = self.shows(&delayed, manner)?;
        if shown.is_some() && !is_known {
            self.count_as_sample();
        }
        let is_same_text = best.as_ref().is_none_or(|best| text_length(&best.candidate) <= text_length(candidate));
        let survives = shown.is_some_and(|Shown { outcome, .. }| {
            outcome.steps.iter().all(|step| step.fate != Fate::Skipped) && (is_same_text || !has_guesses(&outcome))
        });
        if !survives || delay > 0.0 {
            self.best = best;
        }
        self.survivals.extend(survives.then_some(key));
        Ok(survives)
    }

    /// All at once have been tried.
    fn release_some_modifiers(
        &mut self,
        candidate: &mut Candidate,
        position: usize,
        trials: &[Trial],
    ) -> Result<(), Error> {
        let held = modifiers_of(&mut candidate.steps[position]).cloned().unwrap_or_default();
        for modifier in &held {
            let mut fewer = candidate.clone();
            let Some(others) = modifiers_of(&mut fewer.steps[position]).filter(|held| held.len() > 1) else { break };
            others.retain(|other| other != modifier);
            self.adopt(candidate, fewer, trials)?;
        }
        Ok(())
    }

    fn join_typed_text(&mut self, candidate: &mut Candidate, trials: &[Trial]) -> Result<(), Error> {
        for position in (1..candidate.steps.len()).rev() {
            let mut joined = candidate.clone();
            let later = joined.steps.remove(position);
            if let (Action::Type { keys, focus }, Action::Type { keys: more, focus: other }) =
                (&mut joined.steps[position - 1].action, later.action)
                && joined.targets[focus.target].path == joined.targets[other.target].path
                && joined.targets[focus.target].foreign_frame == joined.targets[other.target].foreign_frame
                && candidate.steps[position - 1].tab == later.tab
                && later.dialogs.is_empty()
            {
                keys.extend(more);
                self.adopt(candidate, joined, trials)?;
            }
        }
        Ok(())
    }
}

impl Trial {
    fn applied_to(self, candidate: &Candidate) -> Candidate {
        let mut delayed = candidate.clone();
        delayed.steps.iter_mut().for_each(|step| step.pause += self.delay);
        delayed
    }
}

/// Other text makes other requests, and only the recorded ones say what the server does with them.
fn has_guesses(outcome: &Outcome) -> bool {
    !outcome.gaps.is_empty() || outcome.usage.answers.iter().any(|answer| !answer.is_exact)
}

fn aim_at_centre(step: &mut Step) {
    if let Some(spot) = step.action.spot_mut() {
        spot.offset = None;
    }
}

fn drop_at_centre(step: &mut Step) {
    if let Action::Drag(Drag { to: Some(to), native: true, .. }) = &mut step.action {
        to.offset = None;
    }
}

fn click_once(step: &mut Step) {
    if let Action::Click { presses, .. } = &mut step.action {
        presses.truncate(1);
    }
}

/// A chord on a character would become typing, which is no simpler.
fn release_modifiers(step: &mut Step) {
    if !matches!(&step.action, Action::Press { key, .. } if key.key.key.chars().count() == 1) {
        modifiers_of(step).into_iter().for_each(Vec::clear);
    }
}

fn modifiers_of(step: &mut Step) -> Option<&mut Vec<Modifier>> {
    match &mut step.action {
        Action::Click { modifiers, .. } | Action::Wheel { modifiers, .. } | Action::Drag(Drag { modifiers, .. }) => {
            Some(modifiers)
        }
        Action::Press { key, .. } if key.key.as_modifier().is_none() => Some(&mut key.key.modifiers),
        _ => None,
    }
}

fn scroll_at_once(step: &mut Step) {
    if let Action::Wheel { ticks, .. } = &mut step.action {
        *ticks = vec![Shift { after: 0.0, by: [0, 1].map(|axis| ticks.iter().map(|tick| tick.by[axis]).sum()) }];
    }
}

fn straighten_drag(step: &mut Step) {
    if let Action::Drag(Drag { path, .. }) = &mut step.action
        && let [_, .., Shift { by: end, .. }] = path[..]
    {
        *path = (1..=DRAG_MOVES)
            .map(|done| Shift { after: MOVE_TIME, by: end.map(|far| far * f64::from(done) / f64::from(DRAG_MOVES)) })
            .collect();
    }
}

/// Playwright's `dragTo` jumps.
fn jump_drag(step: &mut Step) {
    if let Action::Drag(Drag { path, native: true, held, .. }) = &mut step.action {
        path.drain(..path.len().saturating_sub(1));
        *held = 0.0;
    }
}
