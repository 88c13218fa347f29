//! Watches for the symptom: an error, a condition or a line.

use std::collections::BTreeSet;

use jstrace_trace::{PageError, Stretch, Symptom, Trace};
use serde_json::json;

use super::run::Run;
use crate::chrome::events::PausedFrame;
use crate::chrome::scripts::Evaluated;
use crate::error::{Error, Result};

/// A page that throws in a loop would otherwise fill the memory.
const MOST_ERRORS: usize = 1000;

/// Refuses a place that no replay of this trace could reach.
pub(super) fn check(symptom: &Symptom, trace: &Trace) -> Result<()> {
    let Symptom::Reaches { file, line, generated: None } = symptom else { return Ok(()) };
    let scripts = trace.scripts_named(file);
    let addresses: BTreeSet<_> = scripts.iter().map(|(address, _)| *address).collect();
    let lines = scripts.iter().map(|(_, text)| text.split(|byte| *byte == b'\n').count()).max().unwrap_or(0);
    let cause = match addresses.len() {
        0 => format!("the trace has no script or page named {file}"),
        1 if *line as usize > lines => format!("{file} has only {lines} lines"),
        1 => return Ok(()),
        _ => format!("{file} could be any of {}. Give more of its path", Vec::from_iter(addresses).join(", ")),
    };
    Err(Error::BadPlace(cause))
}

impl Run<'_, '_> {
    pub(super) fn take_error(&mut self, error: PageError) {
        let error = match &self.follower {
            Some(follower) => follower.restore(error, self.plan.symptom),
            None => error,
        };
        let is_symptom = self.plan.symptom.is_some_and(|symptom| symptom.is_shown_by(&error));
        if self.outcome.errors.len() < MOST_ERRORS || is_symptom && self.outcome.shown_after.is_none() {
            self.outcome.errors.push(error);
        }
        if is_symptom {
            self.show_symptom();
        }
    }

    /// A condition that throws does not hold: what it looks for is not there yet.
    pub(super) fn look_at_condition(&mut self) -> Result<()> {
        let (Some(Symptom::When { expression }), Some(top)) = (self.plan.symptom, self.top_of(&self.page)) else {
            return Ok(());
        };
        let expression = expression.trim().trim_end_matches(';');
        let guarded = format!(
            "(() => {{ try {{ return Boolean((\n{expression}\n)); }} catch (error) {{ return String(error); }} }})()"
        );
        let Some(evaluated) = self.evaluate(&top, Evaluated::params(guarded))? else { return Ok(()) };
        if let Some(thrown) = evaluated.exception_details {
            return Err(Error::BadExpression(thrown.into_error().headline()));
        }
        self.outcome.warnings.retain(|warning| !warning.starts_with("The condition threw"));
        match evaluated.result.value {
            serde_json::Value::Bool(true) => {
                self.outcome.shown_after = Some(self.outcome.steps.len());
                self.explain_condition(&top, expression)?;
            }
            serde_json::Value::String(thrown) => {
                self.outcome.warnings.push(format!("The condition threw at the end: {thrown}"))
            }
            _ => {}
        }
        Ok(())
    }

    /// Instrumented scripts pause to ask a question, and say themselves when they reach the line. Others get a
    /// breakpoint, which leaves them as they are. Of a live app, the debugger names the scripts.
    pub(super) fn prepare_debugger(&mut self, session: &str) {
        if self.follower.is_some() || self.live.is_some() {
            self.connection.send(session, "Debugger.enable", json!({}));
            return;
        }
        let Some(Stretch { script: address, line, from, .. }) = self.watched_code() else { return };
        let pattern: String =
            address.chars().flat_map(|c| ["\\".repeat(usize::from(c.is_ascii_punctuation())), c.to_string()]).collect();
        self.connection.send(session, "Debugger.enable", json!({}));
        let breakpoint = json!({ "urlRegex": format!("^{pattern}([?#]|$)"), "lineNumber": line.saturating_sub(1), "columnNumber": from.saturating_sub(1) });
        self.connection.send(session, "Debugger.setBreakpointByUrl", breakpoint);
    }

    pub(super) fn take_pause(&mut self, session: &str, frames: &[PausedFrame], breakpoints: Option<Vec<String>>) {
        if let (Some(Symptom::Reaches { file, line, generated }), Some(frame), Some([breakpoint, ..])) =
            (self.plan.symptom, frames.first(), breakpoints.as_deref())
            && let Some(code) = self.watched_code()
        {
            // Chrome moves a breakpoint where there is no code to the next place that has some.
            let (reached, column) = (frame.location.line_number + 1, frame.location.column_number + 1);
            if reached == code.line && code.to.is_none_or(|end| column < end) {
                self.show_symptom();
            } else {
                let place = if generated.is_none() { format!(", on line {reached},") } else { String::new() };
                self.outcome.warnings.push(format!("{file}:{line} holds no statement. The next one{place} was run."));
            }
            self.connection.send(session, "Debugger.removeBreakpoint", json!({ "breakpointId": breakpoint }));
        }
        self.connection.send(session, "Debugger.resume", json!({}));
    }

    fn watched_code(&self) -> Option<Stretch> {
        self.trace.code_of(self.plan.symptom?)
    }
}
