//! Trusted touch input, with one finger.

use jstrace_trace::{ButtonPress, Millis, Shift};
use serde_json::json;

use super::run::Run;
use crate::chrome::epoch_now;
use crate::error::Result;

/// A finger that rests this long before it lifts sets off no fling, whose length would hang on real time. The
/// recording has a step of its own for where a scroll came to rest.
const REST: Millis = 200.0;

impl Run<'_, '_> {
    pub(super) fn tap(&mut self, point: [f64; 2], presses: &[ButtonPress]) -> Result<()> {
        // The compositor decides what a finger is on, by the frame that it has.
        self.tell_page("awaitFrames", &())?;
        for press in presses {
            self.wait(press.after)?;
            self.touch("touchStart", Some(point))?;
            self.wait(press.held)?;
            self.touch("touchEnd", None)?;
        }
        Ok(())
    }

    pub(super) fn swipe(&mut self, start: [f64; 2], path: &[Shift], held: Millis) -> Result<()> {
        self.tell_page("awaitFrames", &())?;
        self.touch("touchStart", Some(start))?;
        for Shift { after, by } in path {
            self.pause(*after)?;
            self.touch("touchMove", Some([start[0] + by[0], start[1] + by[1]]))?;
            self.tell_page("awaitFrames", &())?;
        }
        self.pause(held)?;
        self.touch_lead = self.touch_lead.map(|lead| lead + REST);
        self.touch("touchEnd", None)?;
        self.tell_page("awaitFrames", &())
    }

    /// The browser tells gestures apart by the times of their events, which therefore keep their virtual distances.
    fn touch(&mut self, kind: &str, point: Option<[f64; 2]>) -> Result<()> {
        self.outcome.events += 1;
        let time = self.now + *self.touch_lead.get_or_insert(epoch_now() - self.now);
        let points = Vec::from_iter(point.map(|[x, y]| json!({ "x": x, "y": y })));
        self.on_page(
            "Input.dispatchTouchEvent",
            json!({ "type": kind, "touchPoints": points, "timestamp": time / 1000.0 }),
        )
    }
}
