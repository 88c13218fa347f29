//! Groups a recording's events into steps.
//!
//! Each step is whole in itself: every button and key that it presses it also releases, and it names the
//! modifiers that were held. That is what lets a reduction drop any step and still replay the rest.

mod keyboard;
mod pointer;
mod tabs;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use crate::event::{Event, EventKind, Field, Place};
use crate::{
    Action, Bodies, Body, ChosenFile, Dialog, Focus, Millis, Spot, Step, StepId, Tab, TabId, Target, TargetIndex,
    Waypoint,
};

/// A navigation begins within this time of the page's asking for it. One that ends in a download never arrives.
const NAVIGATION_DELAY: Millis = 1000.0;

pub struct Grouped {
    /// Those before the first step.
    pub dialogs: Vec<Dialog>,
    pub steps: Vec<Step>,
    pub tabs: Vec<Tab>,
    pub targets: Vec<Target>,
    pub tail: Millis,
    /// When each step's action began.
    beginnings: Vec<Millis>,
    started: Millis,
}

/// `started` and `ended` bound the visit, on the clock of the events. Chosen files go into `bodies`.
pub fn group_into_steps(mut events: Vec<Event>, started: Millis, ended: Millis, bodies: &mut Bodies) -> Grouped {
    // A page's time origin can be a moment before the event that announced it, on another process's clock.
    let mut announced = started;
    for event in &mut events {
        match event.kind {
            EventKind::Leaving | EventKind::TabOpened { .. } => announced = event.at,
            EventKind::Arrival { .. } => event.at = event.at.max(announced),
            _ => {}
        }
    }
    events.sort_by(|one, other| one.at.total_cmp(&other.at));
    let mut grouper = Grouper { clock: started, ..Grouper::default() };
    for event in events {
        grouper.take(event, bodies);
    }
    grouper.finish(started, ended)
}

impl Grouped {
    /// The last step that had begun at this time.
    pub fn step_at(&self, at: Millis) -> Option<StepId> {
        let begun = self.beginnings.partition_point(|beginning| *beginning <= at);
        self.steps[..begun].last().map(|step| step.id)
    }

    /// How long that step, or else the visit, had then gone on.
    pub fn time_into_step(&self, at: Millis) -> Millis {
        let begun = self.beginnings.partition_point(|beginning| *beginning <= at);
        span(self.beginnings[..begun].last().copied().unwrap_or(self.started), at)
    }
}

#[derive(Default)]
struct Grouper {
    steps: Vec<Step>,
    beginnings: Vec<Millis>,
    targets: Vec<Target>,
    indexes: HashMap<Target, TargetIndex>,
    /// The time up to which the steps and the approach account for the visit.
    clock: Millis,
    approach: Vec<Waypoint>,
    press: Option<pointer::Press>,
    lone_modifier: Option<keyboard::LoneModifier>,
    tabs: Vec<Tab>,
    /// Of the event that is being taken.
    tab: TabId,
    tab_of_approach: TabId,
    arrivals_due: HashMap<TabId, Millis>,
    dialogs: Vec<Dialog>,
}

impl Grouper {
    fn take(&mut self, Event { at, tab, kind }: Event, bodies: &mut Bodies) {
        self.tab = tab;
        let due_by = *self.arrival_due_by();
        match kind {
            EventKind::Move { place } => self.move_to(at, place),
            EventKind::Down { place, button, modifiers, seed } => self.press_button(at, place, button, modifiers, seed),
            EventKind::Repeated => self.count_as_repeated(),
            EventKind::Pull { point } => self.pull(at, point),
            EventKind::DragStart => self.start_native_drag(),
            EventKind::Up { point, place } => self.release_button(at, point, place),
            EventKind::Wheel { place, modifiers, by, seed } => self.turn_wheel(at, place, modifiers, by, seed),
            EventKind::KeyDown { field, key, seed } => self.press_key(at, field, key, seed),
            EventKind::KeyUp { code } => self.release_key(at, &code),
            EventKind::Paste { field, text, html, seed } => self.paste(at, field, text, html, seed),
            EventKind::Scroll { target, to } => {
                let target = self.index_of(target);
                self.begin(at, Action::Scroll { target, to });
            }
            EventKind::Compose { field, stages, text, seed } => {
                let focus = self.focus_of(field);
                self.begin(at, Action::Compose { focus, stages, text, seed });
            }
            EventKind::Fill { field, value, seed } => {
                let focus = self.focus_of(field);
                self.begin(at, Action::Fill { focus, value, seed });
            }
            EventKind::Select { target, options, seed } => {
                let target = self.index_of(target);
                self.forget_click_that_opened(target);
                self.begin(at, Action::Select { target, options, seed });
            }
            EventKind::Upload { target, files, seed } => {
                let target = target.map(|target| self.index_of(target));
                let files = files.into_iter().map(|file| ChosenFile {
                    body: bodies.insert(Body::Base64(file.base64).bytes().into_owned()),
                    name: file.name,
                    content_type: file.content_type,
                });
                self.begin(at, Action::Upload { target, files: files.collect(), seed });
            }
            EventKind::Leaving => *self.arrival_due_by() = at + NAVIGATION_DELAY,
            EventKind::Staying => *self.arrival_due_by() = 0.0,
            EventKind::Arrival { url, .. } if url.starts_with("about:") => {}
            EventKind::Arrival { .. } if at <= due_by => *self.arrival_due_by() = 0.0,
            EventKind::Arrival { reload: true, .. } => self.begin(at, Action::Reload),
            EventKind::Arrival { delta: Some(delta), .. } => self.begin(at, Action::History { delta }),
            EventKind::Arrival { url, .. } => self.begin(at, Action::Visit { url }),
            EventKind::Resize { viewport } => self.resize(at, viewport),
            EventKind::TabOpened { by_page } => self.open_tab(by_page),
            EventKind::TabSized { viewport } => self.size_tab(viewport),
            EventKind::TabClosed => self.close_tab(at),
            EventKind::Dialog { dialog } => {
                // A dialog that opens on the press swallows the release.
                self.end_press();
                self.steps.last_mut().map_or(&mut self.dialogs, |step| &mut step.dialogs).push(dialog);
                // A question on leaving holds the navigation up for as long as the person thinks.
                if at <= due_by {
                    *self.arrival_due_by() = Millis::INFINITY;
                }
            }
        }
    }

    /// Starts a step, which takes the pointer's way so far as its approach.
    fn begin(&mut self, at: Millis, action: Action) {
        self.end_press();
        self.lone_modifier = None;
        self.leave_other_tab();
        self.take_tab_as_loaded();
        let pause = self.elapse(at);
        self.clock += action.duration();
        let id = self.steps.len() as StepId + 1;
        self.steps.push(Step {
            id,
            tab: self.tab,
            approach: std::mem::take(&mut self.approach),
            pause,
            action,
            dialogs: Vec::new(),
        });
        self.beginnings.push(at);
    }

    /// Takes the last step back; its time goes to the next.
    fn unbegin(&mut self) -> Option<Action> {
        let step = self.steps.pop()?;
        self.beginnings.pop();
        self.clock -=
            step.pause + step.action.duration() + self.approach.iter().map(|waypoint| waypoint.after).sum::<Millis>();
        self.approach = step.approach;
        Some(step.action)
    }

    /// The last action, if the pointer has not moved since, so that it can still grow.
    fn open_action(&mut self) -> Option<&mut Action> {
        self.steps
            .last_mut()
            .filter(|step| self.approach.is_empty() && step.tab == self.tab)
            .map(|step| &mut step.action)
    }

    /// Moves the clock to `at`, and returns by how much, in tenths of a millisecond.
    fn elapse(&mut self, at: Millis) -> Millis {
        let elapsed = span(self.clock, at);
        self.clock += elapsed;
        elapsed
    }

    fn finish(mut self, started: Millis, ended: Millis) -> Grouped {
        self.end_press();
        self.forget_last_closings(ended);
        self.tab = self.tab_of_approach;
        // The pointer's last way leads to no step that could hold it, and may be what shows the bug.
        if let Some(last) = self.approach.pop() {
            let at = self.clock;
            self.clock -= last.after;
            self.begin(at, Action::Hover { spot: last.spot });
        }
        let tail = self.elapse(ended);
        Grouped {
            dialogs: self.dialogs,
            steps: self.steps,
            tabs: self.tabs,
            targets: self.targets,
            tail,
            beginnings: self.beginnings,
            started,
        }
    }

    fn index_of(&mut self, target: Target) -> TargetIndex {
        *self.indexes.entry(target).or_insert_with_key(|target| {
            self.targets.push(target.clone());
            self.targets.len() - 1
        })
    }

    fn spot_of(&mut self, place: Place) -> Spot {
        Spot { target: self.index_of(place.target), offset: place.offset }
    }

    fn focus_of(&mut self, field: Field) -> Focus {
        Focus { target: self.index_of(field.target), placed: field.placed, masked: field.masked }
    }

    /// Whether two descriptions are of one element, whose text or classes may have changed between them.
    fn is_same_element(&self, one: TargetIndex, other: TargetIndex) -> bool {
        let (one, other) = (&self.targets[one], &self.targets[other]);
        one.path == other.path && one.frame == other.frame && one.foreign_frame == other.foreign_frame
    }
}

/// Rounded down, so that a replay is never later than the recording.
fn span(from: Millis, to: Millis) -> Millis {
    (((to - from) * 10.0 + 0.01).floor() / 10.0).max(0.0)
}
