use super::{Grouper, span};
use crate::event::Field;
use crate::{Action, Focus, Key, Keystroke, Millis, Seed};

/// A longer pause ends a run of typed text. It is above the gaps of steady typing, and `reduce` joins runs again.
const TYPING_GAP: Millis = 500.0;
/// A paste this soon after a chord was made by it.
const PASTE_DELAY: Millis = 100.0;

/// A modifier that is down. It becomes a step of its own only if it comes up having modified nothing.
pub(super) struct LoneModifier {
    at: Millis,
    focus: Focus,
    stroke: Keystroke,
}

impl Grouper {
    pub(super) fn press_key(&mut self, at: Millis, field: Field, key: Key, seed: Seed) {
        let focus = self.focus_of(field);
        let mut stroke = Keystroke { after: 0.0, held: Some(0.0), key, seed };
        if stroke.key.as_modifier().is_some() {
            if !stroke.key.repeat && self.press.is_none() {
                self.lone_modifier = Some(LoneModifier { at, focus, stroke });
            }
            return;
        }
        self.lone_modifier = None;
        if stroke.key.repeat
            && let Some(previous) = self.latest_keystroke(&stroke.key.code)
        {
            previous.held = None;
        }
        if !stroke.key.is_text() {
            return self.begin(at, Action::Press { focus, key: stroke });
        }
        stroke.after = span(self.clock, at);
        let continues = match self.steps.last().map(|step| &step.action) {
            Some(Action::Type { focus: earlier, .. }) => {
                self.is_same_element(earlier.target, focus.target) && !focus.placed
            }
            _ => false,
        };
        if continues
            && stroke.after < TYPING_GAP
            && let Some(Action::Type { keys, .. }) = self.open_action()
        {
            let after = stroke.after;
            keys.push(stroke);
            self.clock += after;
            return;
        }
        stroke.after = 0.0;
        self.begin(at, Action::Type { focus, keys: vec![stroke] });
    }

    /// A key that comes up after the next has gone down counts as released just before that one.
    pub(super) fn release_key(&mut self, at: Millis, code: &str) {
        if let Some(mut lone) = self.lone_modifier.take_if(|lone| lone.stroke.key.code == code) {
            if self.press.is_none() {
                lone.stroke.held = Some(span(lone.at.max(self.clock), at));
                self.begin(lone.at, Action::Press { focus: lone.focus, key: lone.stroke });
            }
            return;
        }
        let held = span(self.clock, at);
        if let Some(stroke) = self.latest_keystroke(code).filter(|stroke| stroke.held == Some(0.0)) {
            stroke.held = Some(held);
            self.clock += held;
        }
    }

    pub(super) fn paste(&mut self, at: Millis, field: Field, text: String, html: String, seed: Seed) {
        let mut focus = self.focus_of(field);
        let is_soon = at - self.clock < PASTE_DELAY;
        let (mut at, mut seed) = (at, seed);
        if let Some(Action::Press { key, focus: pressed_in }) = self.open_action()
            && is_soon
            && !key.key.modifiers.is_empty()
        {
            (seed, focus) = (key.seed, *pressed_in);
            at = self.clock;
            self.unbegin();
        }
        self.begin(at, Action::Paste { focus, text, html, seed });
    }

    fn latest_keystroke(&mut self, code: &str) -> Option<&mut Keystroke> {
        let stroke = match self.open_action()? {
            Action::Type { keys, .. } => keys.last_mut()?,
            Action::Press { key, .. } => key,
            _ => return None,
        };
        (stroke.key.code == code).then_some(stroke)
    }
}
