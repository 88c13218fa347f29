//! Makes the steps that are left as plain as the symptom allows: what a person would do, and a test would say.

use jstrace_replayer::{Error, Fate, Manner};
use jstrace_trace::{Action, Drag, Millis, Shift, Step};

use super::candidate::Candidate;
use super::trials::Trials;

/// Changes one step, perhaps not at all.
pub(super) type Edit = fn(&mut Step);

/// In order: a drag is made straight before it is made a single jump.
const EDITS: [Edit; 7] =
    [aim_at_centre, click_once, release_modifiers, scroll_at_once, straighten_drag, jump_drag, drop_at_centre];

/// A straight drag has this many moves, a frame apart, as Playwright makes them.
const DRAG_MOVES: u32 = 10;
const MOVE_TIME: Millis = 16.0;

impl Trials<'_> {
    pub(super) fn simplify(&mut self, mut candidate: Candidate, manner: Manner) -> Result<Candidate, Error> {
        self.join_typed_text(&mut candidate, manner)?;
        self.edit(&mut candidate, &EDITS, manner)?;
        Ok(candidate)
    }

    /// Makes as many of the edits, to as many of the steps, as leave the symptom there.
    pub(super) fn edit(&mut self, candidate: &mut Candidate, edits: &[Edit], manner: Manner) -> Result<(), Error> {
        let changes = |(position, edit): &(usize, Edit)| {
            let mut step = candidate.steps[*position].clone();
            edit(&mut step);
            step != candidate.steps[*position]
        };
        let all: Vec<_> = edits
            .iter()
            .flat_map(|edit| (0..candidate.steps.len()).map(|position| (position, *edit)))
            .filter(changes)
            .collect();
        self.try_edits(candidate, &all, manner)
    }

    /// Most edits are harmless, so they are tried together, and halved on failure.
    fn try_edits(&mut self, candidate: &mut Candidate, edits: &[(usize, Edit)], manner: Manner) -> Result<(), Error> {
        let mut edited = candidate.clone();
        edits.iter().for_each(|(position, edit)| edit(&mut edited.steps[*position]));
        if edited.steps == candidate.steps || self.adopt(candidate, edited, manner)? || edits.len() == 1 {
            return Ok(());
        }
        let (first, second) = edits.split_at(edits.len() / 2);
        self.try_edits(candidate, first, manner)?;
        self.try_edits(candidate, second, manner)
    }

    /// Takes `changed` for the candidate if it shows the symptom with each of its steps made, as an export must make them.
    pub(super) fn adopt(
        &mut self,
        candidate: &mut Candidate,
        changed: Candidate,
        manner: Manner,
    ) -> Result<bool, Error> {
        let before = self.best.clone();
        let shown = self.shows(&changed, manner)?;
        let is_good = shown.is_some_and(|shown| shown.outcome.steps.iter().all(|step| step.fate != Fate::Skipped));
        if is_good {
            *candidate = changed;
        } else {
            self.best = before;
        }
        Ok(is_good)
    }

    fn join_typed_text(&mut self, candidate: &mut Candidate, manner: Manner) -> Result<(), Error> {
        for position in (1..candidate.steps.len()).rev() {
            let mut joined = candidate.clone();
            let later = joined.steps.remove(position);
            if let (Action::Type { keys, focus }, Action::Type { keys: more, focus: other }) =
                (&mut joined.steps[position - 1].action, later.action)
                && joined.targets[focus.target].path == joined.targets[other.target].path
                && later.dialogs.is_empty()
            {
                keys.extend(more);
                self.adopt(candidate, joined, manner)?;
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
