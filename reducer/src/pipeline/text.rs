//! Cuts what is typed, pasted or filled in down to the part that the symptom needs.

use std::ops::Range;

use jstrace_replayer::Error;
use jstrace_trace::{Action, Step};

use super::candidate::Candidate;
use super::simplify::Trial;
use super::trials::Trials;

impl Trials<'_> {
    /// Finds the shortest beginning that will do, and then the shortest end of that, each by halving.
    /// The first character alone has been tried.
    pub(super) fn shorten_text(
        &mut self,
        candidate: &mut Candidate,
        position: usize,
        trials: &[Trial],
    ) -> Result<(), Error> {
        for (keeps_end, mut too_few) in [(false, 1), (true, 0)] {
            let whole = candidate.clone();
            let length = length_of(&whole.steps[position].action);
            let mut enough = length;
            while too_few + 1 < enough {
                // Text that must be just so is the common case, which one character less settles.
                let count = if enough == length { length - 1 } else { too_few.midpoint(enough) };
                let mut shorter = whole.clone();
                keep_text(&mut shorter.steps[position], if keeps_end { length - count..length } else { 0..count });
                if self.adopt(candidate, shorter, trials)? { enough = count } else { too_few = count }
            }
        }
        Ok(())
    }
}

pub(super) fn keep_first_character(step: &mut Step) {
    if length_of(&step.action) > 1 {
        keep_text(step, 0..1);
    }
}

pub(super) fn text_length(candidate: &Candidate) -> usize {
    candidate.steps.iter().map(|step| length_of(&step.action)).sum()
}

/// Nothing of a password, which an export takes whole from elsewhere, or of text that comes with markup.
fn length_of(action: &Action) -> usize {
    match action {
        Action::Type { focus, keys } if !focus.masked => keys.len(),
        Action::Fill { focus, value, .. } if !focus.masked => value.chars().count(),
        Action::Paste { focus, text, html, .. } if !focus.masked && html.is_empty() => text.chars().count(),
        _ => 0,
    }
}

/// The time of the keys that go is not kept: waits are fitted later.
fn keep_text(step: &mut Step, kept: Range<usize>) {
    match &mut step.action {
        Action::Type { keys, .. } => {
            let kept_count = kept.len();
            *keys = keys[kept].to_vec();
            keys[0].after = 0.0;
            // A key that was held to repeat is released by its last stroke, which may be gone.
            keys[kept_count - 1].held.get_or_insert(0.0);
        }
        Action::Fill { value: text, .. } | Action::Paste { text, .. } => {
            *text = text.chars().skip(kept.start).take(kept.len()).collect();
        }
        _ => {}
    }
}
