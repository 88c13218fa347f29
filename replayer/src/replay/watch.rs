//! A replay that watches which of the app's functions handle events. Mirrors `page/watch.ts`.

use std::collections::BTreeMap;

use jstrace_slicer::Place;
use jstrace_trace::SourcePlace;
use serde::Deserialize;
use serde_json::json;

use super::run::Run;
use crate::chrome::scripts::invocation;
use crate::error::Result;

/// What such a replay is asked to do, and what it has seen.
pub struct Watch<'a> {
    task: Task,
    is_library: &'a dyn Fn(&SourcePlace) -> bool,
    /// By the position of the step.
    pub handled: BTreeMap<usize, Vec<Handled>>,
    /// Digests of the kinds of element that the page held, by how many steps had been made.
    pub shapes: BTreeMap<usize, Vec<u32>>,
    /// Absent unless the firing came to its end.
    pub fired: Option<Fired>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Task {
    /// Note the handlers that each step runs.
    Steps,
    /// Note the shapes before each step and at the end.
    Shapes,
    /// Fire events at the page once the steps are made.
    Fire,
}

/// `site` is that of the function, for `Instrumenter::function_at`.
#[derive(Debug, Clone, Deserialize)]
pub struct Handled {
    pub event: String,
    pub site: u32,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Bound {
    pub selector: String,
    pub event: String,
    pub site: u32,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Fired {
    pub handlers: Vec<Bound>,
    pub warnings: Vec<String>,
}

impl<'a> Watch<'a> {
    /// `is_library` is a hint, for a place in a served script.
    pub fn new(task: Task, is_library: &'a dyn Fn(&SourcePlace) -> bool) -> Self {
        Self { task, is_library, handled: BTreeMap::new(), shapes: BTreeMap::new(), fired: None }
    }
}

impl Run<'_, '_> {
    /// The page waits at a `debugger` statement, as for any question.
    pub(super) fn give_outline(&mut self, session: &str, context: i64, site: u32) {
        let (Some(follower), Some(watch)) = (&self.follower, &self.watch) else { return };
        let is_library = |Place { url, line, column }: &Place| {
            (watch.is_library)(&SourcePlace { url: url.clone(), line: *line, column: *column })
        };
        let expression = invocation("answer", &follower.instrumenter.outline(site, &is_library));
        self.connection.send(session, "Runtime.evaluate", json!({ "expression": expression, "contextId": context }));
    }

    /// Each notice replaces the earlier ones of its step.
    pub(super) fn take_handled(&mut self, step: usize, handlers: Vec<Handled>) {
        if let Some(watch) = &mut self.watch {
            watch.handled.insert(step, handlers);
        }
    }

    pub(super) fn watch_shapes(&mut self, steps_made: usize) -> Result<()> {
        if self.has_task(Task::Shapes)
            && let Some(shapes) = self.ask_page("shapes", &())?
            && let Some(watch) = &mut self.watch
        {
            watch.shapes.insert(steps_made, shapes);
        }
        Ok(())
    }

    /// The page fires in batches, so that a large one does not pass for hung.
    pub(super) fn finish_watch(&mut self) -> Result<()> {
        self.watch_shapes(self.outcome.steps.len())?;
        let Some(top) = self.top().filter(|_| self.has_task(Task::Fire)) else { return Ok(()) };
        while let Some(progress) = self.ask::<Option<Fired>>(&top, "fire", &())? {
            if let (Some(fired), Some(watch)) = (progress, &mut self.watch) {
                watch.fired = Some(fired);
                break;
            }
        }
        Ok(())
    }

    fn has_task(&self, task: Task) -> bool {
        self.watch.as_ref().is_some_and(|watch| watch.task == task)
    }
}
