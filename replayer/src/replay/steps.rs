//! Makes one step: waits its time, finds its target, and hands its action to the pointer, the keyboard or the browser.

use std::fs;

use jstrace_trace::{Action, Button, ChosenFile, Spot, Step};
use serde::de::IgnoredAny;
use serde_json::{Value, json};

use super::aim::{Aimed, Obstacle, Opening, Purpose, Sighting};
use super::picture::Subject;
use super::plan::{Aftermath, Approach, Fate, StepOutcome};
use super::run::Run;
use crate::chrome::scripts::invocation;
use crate::chrome::{Client, history_entry};
use crate::error::Result;

impl Run<'_, '_> {
    pub(super) fn make(&mut self, step: &Step) -> Result<()> {
        let mut used_approach = self.plan.manner.approach == Approach::Always;
        if used_approach {
            self.approach(step)?;
        }
        self.pause(if used_approach { step.pause } else { step.lead() })?;
        if !self.plan.manner.is_brief {
            self.look_at_condition()?;
        }

        self.await_leave()?;

        if matches!(step.action, Action::Visit { .. }) {
            self.open_own_tab(step.tab)?;
        }
        let is_in_tab = self.patiently(|run| Ok(run.enter_tab(step.tab)), |is_open| *is_open)?;
        let (aim, position) = (aim_of(&step.action), self.outcome.steps.len());
        let (opening, is_followed) = (Opening::of(&step.action, position, aim.is_some()), self.reach_step(position));
        self.watch_shapes(position)?;
        let sighting = match aim {
            _ if !is_in_tab => Some(Sighting::Obstacle(Obstacle::NoTab)),
            Some(aim) => Some(self.find_target(step, aim, &opening, &mut used_approach)?),
            None => None,
        };
        if self.is_over() {
            return Ok(());
        }
        self.take_picture(Subject::of(&step.action, matches!(sighting, Some(Sighting::Aimed(_)))))?;

        let (action, aftermath) = (step.action.clone(), Aftermath::default());
        self.outcome.steps.push(StepOutcome {
            fate: Fate::Made,
            used_approach,
            action,
            seen: Vec::new(),
            address: None,
            aftermath,
        });
        let aimed = match sighting {
            Some(Sighting::Obstacle(obstacle)) => return self.skip(step, &obstacle.to_string()),
            Some(Sighting::Aimed(aimed)) => Some(*aimed),
            None => None,
        };
        self.progress.begin(step.id);
        self.step_began = self.cursor;
        self.dialogs = step.dialogs.iter().cloned().collect();
        if let Some(focus) = step.action.focus().filter(|_| aimed.is_none()) {
            self.enter_frame_of(&self.plan.targets[focus.target])?;
        }
        if aimed.is_none() && (is_followed || !opening.seeds.is_empty()) {
            self.tell_page("open", &opening)?;
        }
        self.act(step, aimed)
    }

    /// Takes the pointer's way after all, if the target is there but does not show without it.
    fn find_target(
        &mut self,
        step: &Step,
        (spot, purpose): (Spot, Purpose),
        opening: &Opening,
        used_approach: &mut bool,
    ) -> Result<Sighting> {
        let look = |run: &mut Self| run.sight(spot, purpose, Some(opening));
        let obstacle = match look(self)? {
            Sighting::Obstacle(obstacle) => obstacle,
            aimed => return Ok(aimed),
        };
        let may_show = matches!(obstacle, Obstacle::Hidden | Obstacle::Covered);
        if may_show && !*used_approach && !step.approach.is_empty() && !self.is_over() {
            *used_approach = true;
            self.approach(step)?;
            self.pause(step.pause)?;
        } else if self.plan.manner.patience == 0.0 {
            return Ok(Sighting::Obstacle(obstacle));
        }
        self.patiently(look, |sighting| matches!(sighting, Sighting::Aimed(_)))
    }

    pub(super) fn current(&mut self) -> &mut StepOutcome {
        self.outcome.steps.last_mut().expect("a step is being made")
    }

    /// Starts a navigation as the browser's own buttons do, and waits for the page.
    pub(super) fn navigate(&mut self, method: &'static str, params: Value) -> Result<()> {
        self.outcome.events += 1;
        self.network.traffic.expects_navigation = true;
        self.on_page(method, params)?;
        self.finish_loading()
    }

    fn act(&mut self, step: &Step, aimed: Option<Aimed>) -> Result<()> {
        let point = aimed.as_ref().map_or([0.0, 0.0], |aimed| aimed.point);
        if let Some(aimed) = aimed {
            self.note_aim(step, aimed);
        }
        match &step.action {
            Action::Click { button: Button::Touch, presses, .. } => self.tap(point, presses),
            Action::Click { button, modifiers, presses, .. } => self.click(point, *button, modifiers, presses),
            Action::Hover { .. } => self.move_pointer(point, &[]),
            Action::Drag(drag) => match self.path_of(point, drag)? {
                Some(path) if drag.button == Button::Touch => self.swipe(point, &path, drag.held),
                Some(path) => self.drag(point, drag, path),
                None => self.skip(step, "its destination is missing"),
            },
            Action::Wheel { modifiers, ticks, .. } => {
                self.with_shown_frames(|run| run.turn_wheel(point, modifiers, ticks))
            }
            Action::Scroll { to, .. } => self.script_input("scroll", to).map(drop),
            Action::Type { focus, .. }
            | Action::Press { focus, .. }
            | Action::Compose { focus, .. }
            | Action::Paste { focus, .. } => {
                if focus.placed {
                    self.script_input("placeFocus", &())?;
                } else {
                    let (fate, seen) = self.check_focus(*focus)?;
                    self.current().seen.extend(seen);
                    if fate != Fate::Made {
                        self.current().fate = fate;
                        self.diverge(format!("{}: another element had the focus", step.describe(self.plan.targets)));
                    }
                }
                self.use_keyboard(&step.action)
            }
            Action::Fill { value, .. } => self.fill(value),
            Action::Select { options, .. } => {
                self.begin_gesture()?;
                if self.script_input("choose", options)? { Ok(()) } else { self.skip(step, "that option is missing") }
            }
            Action::Upload { target, files, .. } => {
                if target.is_none() && self.file_chooser.is_none() {
                    return self.skip(step, "no file chooser is open");
                }
                self.begin_gesture()?;
                self.upload(files, target.is_some())
            }
            Action::CloseTab => self.close_tab(),
            Action::Reload => self.navigate("Page.reload", json!({})),
            Action::Visit { url } => self.navigate("Page.navigate", json!({ "url": url })),
            Action::History { delta } => match history_entry(self, &self.scene.tab.clone(), *delta)? {
                Some(entry) => self.navigate("Page.navigateToHistoryEntry", json!({ "entryId": entry })),
                None => self.skip(step, "the history has no such page"),
            },
            Action::Resize { viewport } => {
                self.is_reusable = false;
                self.resize(*viewport)?;
                self.script_input("oweFrame", &()).map(drop)
            }
        }
    }

    /// Takes the step's next seed, for an input that has no press to do that.
    pub(super) fn begin_gesture(&mut self) -> Result<()> {
        self.tell_page("beginGesture", &())
    }

    /// Has the page's script make an input that Chrome has no call for. Returns what it answered.
    pub(super) fn script_input(&mut self, function: &str, argument: &impl serde::Serialize) -> Result<bool> {
        self.outcome.events += 1;
        self.agenda.stir();
        Ok(self.ask_page::<Value>(function, argument)? == Some(Value::Bool(true)))
    }

    fn approach(&mut self, step: &Step) -> Result<()> {
        for waypoint in &step.approach {
            self.pause(waypoint.after)?;
            if self.is_over() {
                break;
            }
            if self.enter_tab(step.tab)
                && let Sighting::Aimed(aimed) = self.sight(waypoint.spot, Purpose::Point, None)?
            {
                self.follow_approach()?;
                self.move_pointer(aimed.point, &[])?;
            }
        }
        Ok(())
    }

    fn note_aim(&mut self, step: &Step, aimed: Aimed) {
        let current = self.current();
        current.seen.extend(aimed.seen);
        current.address = aimed.address;
        if let Some(spot) = current.action.spot_mut() {
            spot.offset = aimed.offset;
        }
        if aimed.is_stand_in {
            current.fate = Fate::MadeOnStandIn;
            self.diverge(format!("{}: it was made on a similar element", step.describe(self.plan.targets)));
        }
    }

    /// Its time passes all the same, so that the steps after it keep theirs.
    fn skip(&mut self, step: &Step, reason: &str) -> Result<()> {
        self.current().fate = Fate::Skipped;
        self.diverge(format!("{} was skipped: {reason}", step.describe(self.plan.targets)));
        self.cursor += step.action.duration();
        Ok(())
    }

    fn upload(&mut self, files: &[ChosenFile], has_target: bool) -> Result<()> {
        let mut paths = Vec::new();
        for file in files {
            let folder = tempfile::Builder::new().prefix("jstrace-").tempdir()?;
            paths.push(folder.path().join(&file.name));
            fs::write(&paths[paths.len() - 1], self.trace.bodies.bytes(&file.body))?;
            self.uploads.push(folder);
        }
        let mut params = json!({ "files": paths });
        let (chooser, Some(realm)) = (self.file_chooser.take(), self.acting_realm()) else { return Ok(()) };
        let mut session = realm.session.clone();
        if has_target {
            let input = self.evaluate(&realm, json!({ "expression": invocation("aimedAt", &()) }))?;
            params["objectId"] = input.and_then(|input| input.result.object_id).into();
        } else if let Some((owner, node)) = chooser {
            (session, params["backendNodeId"]) = (owner, node.into());
        }
        self.outcome.events += 1;
        self.agenda.stir();
        self.call::<IgnoredAny>(&session, "DOM.setFileInputFiles", params).map(drop).or_else(Self::unless_refused)
    }
}

/// What must be found before the action can be made.
fn aim_of(action: &Action) -> Option<(Spot, Purpose)> {
    let whole = |target| Spot { target, offset: None };
    match action {
        Action::Click { spot, .. } => Some((*spot, Purpose::Press)),
        Action::Drag(drag) => Some((drag.from, Purpose::Press)),
        Action::Hover { spot } | Action::Wheel { spot, .. } => Some((*spot, Purpose::Point)),
        Action::Scroll { target, .. } | Action::Upload { target: Some(target), .. } => {
            Some((whole(*target), Purpose::Any))
        }
        Action::Select { target, .. } => Some((whole(*target), Purpose::Use)),
        Action::Fill { focus, .. } => Some((whole(focus.target), Purpose::Use)),
        Action::Type { focus, .. }
        | Action::Press { focus, .. }
        | Action::Compose { focus, .. }
        | Action::Paste { focus, .. } => focus.placed.then_some((whole(focus.target), Purpose::Use)),
        Action::Upload { target: None, .. }
        | Action::Reload
        | Action::History { .. }
        | Action::Visit { .. }
        | Action::CloseTab
        | Action::Resize { .. } => None,
    }
}
