//! Holds a replay before each step, until the person presses Enter.

use std::sync::mpsc::{self, TryRecvError};

use jstrace_trace::Trace;

use crate::printing::note;

/// Says whether the step at a position may be made. When the input ends, all may.
pub(crate) fn on_enter(trace: &Trace) -> impl FnMut(usize) -> bool {
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let mut announced = None;
    move |position| {
        if announced.replace(position) != Some(position) {
            note(&match trace.steps.get(position) {
                Some(step) => format!("Press Enter for step {}: {}", position + 1, step.describe(&trace.targets)),
                None => "That was the last step. Press Enter to close the window.".into(),
            });
        }
        lines.try_recv() != Err(TryRecvError::Empty)
    }
}
