//! Trusted pointer input.

use std::time::Duration;

use jstrace_trace::{Action, Button, ButtonPress, Drag, Modifier, Shift, Spot, Target};
use serde::Deserialize;
use serde_json::{Value, json};

use super::aim::{Purpose, Sighting};
use super::keyboard::modifier_bits;
use super::run::Run;
use crate::chrome::Client;
use crate::error::Result;

type Point = [f64; 2];

/// Chrome reports a native drag within a millisecond or two of the page's `dragstart`.
const DRAG_SILENCE: Duration = Duration::from_secs(1);

impl Run<'_, '_> {
    pub(super) fn move_pointer(&mut self, point: Point, modifiers: &[Modifier]) -> Result<()> {
        if self.pointer == Some(point) {
            return Ok(());
        }
        self.mouse("mouseMoved", point, modifiers, json!({}))
    }

    pub(super) fn click(
        &mut self,
        point: Point,
        button: Button,
        modifiers: &[Modifier],
        presses: &[ButtonPress],
    ) -> Result<()> {
        self.move_pointer(point, &[])?;
        self.holding(modifiers, |run| {
            for (press, count) in presses.iter().zip(1..) {
                run.wait(press.after)?;
                run.press_button(point, button, modifiers, count)?;
                run.wait(press.held)?;
                run.mouse("mouseReleased", point, modifiers, json!({ "button": button, "clickCount": count }))?;
            }
            Ok(())
        })
    }

    pub(super) fn turn_wheel(&mut self, point: Point, modifiers: &[Modifier], ticks: &[Shift]) -> Result<()> {
        self.move_pointer(point, &[])?;
        self.holding(modifiers, |run| {
            for Shift { after, by: [x, y] } in ticks {
                run.pause(*after)?;
                run.mouse("mouseWheel", point, modifiers, json!({ "deltaX": x, "deltaY": y }))?;
                run.tell_page("awaitFrames", &())?;
            }
            Ok(())
        })
    }

    pub(super) fn drag(&mut self, start: Point, drag: &Drag, path: Vec<Shift>) -> Result<()> {
        let Drag { button, modifiers, .. } = drag;
        let at = |shift: &Shift| [start[0] + shift.by[0], start[1] + shift.by[1]];
        let end = path.last().map_or(start, at);
        self.move_pointer(start, &[])?;
        self.holding(modifiers, |run| {
            run.wait(0.0)?;
            run.press_button(start, *button, modifiers, 1)?;
            run.dragged = None;
            for shift in &path {
                run.pause(shift.after)?;
                run.pull(at(shift), *button, modifiers)?;
            }
            run.pause(drag.held)?;
            if run.dragged.is_none() {
                return run.mouse("mouseReleased", end, modifiers, json!({ "button": button, "clickCount": 1 }));
            }
            run.carry("dragOver", end, modifiers)?;
            run.carry("drop", end, modifiers)
        })
    }

    /// The recorded way, bent so that it ends on the recorded destination wherever that now is.
    /// Nothing, if a native drag has lost its destination.
    pub(super) fn path_of(&mut self, start: Point, drag: &Drag) -> Result<Option<Vec<Shift>>> {
        let mut path = drag.path.clone();
        let has_moved = (0..2).any(|axis| (start[axis] - drag.start[axis]).abs() > 1.0);
        // Lists make room under a dragged item, so where nothing has shifted the recorded distance is the better guide.
        let scene = self.scene.clone();
        let sighting =
            drag.to.filter(|_| drag.native || has_moved).map(|to| self.sight(to, Purpose::Point, None)).transpose()?;
        self.scene = scene;
        let last = path.last().map_or([0.0, 0.0], |shift| shift.by);
        match sighting {
            Some(Sighting::Aimed(aimed))
                if !aimed.is_stand_in || self.plan.manner.accepts_stand_ins || !drag.native =>
            {
                let count = path.len() as f64;
                for (shift, done) in path.iter_mut().zip(1..) {
                    for axis in 0..2 {
                        shift.by[axis] += (aimed.point[axis] - start[axis] - last[axis]) * f64::from(done) / count;
                    }
                }
            }
            // Drop zones often show only once the drag has begun.
            Some(_) if drag.native && has_moved => return Ok(None),
            _ => {}
        }
        let end = path.last().map_or(start, |shift| [start[0] + shift.by[0], start[1] + shift.by[1]]);
        let offset = if self.plan.manner.describes && drag.to.is_some() {
            self.describe_destination(end)?
        } else {
            drag.to.and_then(|to| to.offset)
        };
        if let Action::Drag(made) = &mut self.current().action {
            (made.start, made.path, made.to) = (start, path.clone(), drag.to.map(|to| Spot { offset, ..to }));
        }
        Ok(Some(path))
    }

    fn describe_destination(&mut self, end: Point) -> Result<Option<Point>> {
        #[derive(Deserialize)]
        struct Destination {
            offset: Option<Point>,
            seen: Target,
        }
        let within = [0, 1].map(|axis| end[axis] - self.scene.corner()[axis]);
        let Some(Destination { offset, seen }) = self.ask_page("spotAt", &within)? else { return Ok(None) };
        let seen = self.scene.located(seen);
        self.current().seen.push(seen);
        Ok(offset)
    }

    fn pull(&mut self, point: Point, button: Button, modifiers: &[Modifier]) -> Result<()> {
        if self.dragged.is_some() {
            return self.carry("dragOver", point, modifiers);
        }
        self.mouse("mouseMoved", point, modifiers, json!({ "button": button, "buttons": button_bit(button) }))?;
        if self.ask_page("isDragging", &())? == Some(true)
            && self.handle_until(DRAG_SILENCE, |run| run.dragged.is_some())?
        {
            self.carry("dragEnter", point, modifiers)?;
        }
        Ok(())
    }

    /// An event of a native drag.
    fn carry(&mut self, kind: &str, [x, y]: Point, modifiers: &[Modifier]) -> Result<()> {
        self.outcome.events += 1;
        self.pointer = None;
        let params =
            json!({ "type": kind, "x": x, "y": y, "data": self.dragged, "modifiers": modifier_bits(modifiers) });
        self.on_page("Input.dispatchDragEvent", params)
    }

    fn press_button(&mut self, point: Point, button: Button, modifiers: &[Modifier], count: u32) -> Result<()> {
        self.mouse(
            "mousePressed",
            point,
            modifiers,
            json!({ "button": button, "buttons": button_bit(button), "clickCount": count }),
        )
    }

    fn mouse(&mut self, kind: &str, point: Point, modifiers: &[Modifier], mut params: Value) -> Result<()> {
        self.outcome.events += 1;
        self.pointer = Some(point);
        (params["type"], params["x"], params["y"]) = (kind.into(), point[0].into(), point[1].into());
        params["modifiers"] = modifier_bits(modifiers).into();
        self.on_page("Input.dispatchMouseEvent", params)
    }
}

fn button_bit(button: Button) -> u8 {
    match button {
        Button::Left | Button::Touch => 1,
        Button::Right => 2,
        Button::Middle => 4,
    }
}
