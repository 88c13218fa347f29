//! Makes the steps that are left as plain as the symptom allows: what a person would do, and a test would say.

use jstrace_replayer::{Error, Fate, Manner};
use jstrace_trace::{Action, Drag, Millis, Shift, Step};

use super::candidate::Candidate;
use super::trials::Trials;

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
const EDITS: [Edit; 7] =
    [&aim_at_centre, &click_once, &release_modifiers, &scroll_at_once, &straighten_drag, &jump_drag, &drop_at_centre];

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
        for trial in trials {
            if !self.survives(candidate, *trial)? {
                return Ok(Some(*trial));
            }
        }
        Ok(None)
    }

    /// Whether the symptom shows and each step is made, as an export must make them.
    pub(super) fn survives(&mut self, candidate: &Candidate, Trial { manner, delay }: Trial) -> Result<bool, Error> {
        let mut delayed = candidate.clone();
        delayed.steps.iter_mut().for_each(|step| step.pause += delay);
        let key = self.key(&delayed, manner);
        if self.survivals.contains(&key) {
            return Ok(true);
        }
        let best = self.best.clone();
        let shown = self.shows(&delayed, manner)?;
        let survives = shown.is_some_and(|shown| shown.outcome.steps.iter().all(|step| step.fate != Fate::Skipped));
        if !survives || delay > 0.0 {
            self.best = best;
        }
        self.survivals.extend(survives.then_some(key));
        Ok(survives)
    }

    fn join_typed_text(&mut self, candidate: &mut Candidate, trials: &[Trial]) -> Result<(), Error> {
        for position in (1..candidate.steps.len()).rev() {
            let mut joined = candidate.clone();
            let later = joined.steps.remove(position);
            if let (Action::Type { keys, focus }, Action::Type { keys: more, focus: other }) =
                (&mut joined.steps[position - 1].action, later.action)
                && joined.targets[focus.target].path == joined.targets[other.target].path
                && later.dialogs.is_empty()
            {
                keys.extend(more);
                self.adopt(candidate, joined, trials)?;
            }
        }
        Ok(())
    }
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

fn release_modifiers(step: &mut Step) {
    if let Action::Click { modifiers, .. } | Action::Wheel { modifiers, .. } | Action::Drag(Drag { modifiers, .. }) =
        &mut step.action
    {
        modifiers.clear();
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
