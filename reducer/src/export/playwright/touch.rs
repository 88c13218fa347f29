//! The statements for a finger.

use jstrace_trace::{ButtonPress, Millis, Shift, Spot};

use super::actions::Statements;
use super::syntax::{number, object, point};
use crate::export::SHORTEST_WAIT;

impl Statements<'_> {
    pub(super) fn tap(&mut self, spot: Spot, presses: &[ButtonPress]) {
        for press in presses {
            if press.held < SHORTEST_WAIT && !self.is_viewport(spot) {
                self.on(spot.target, "tap", &[object([("position", spot.offset.map(point))])]);
            } else {
                self.touch(spot, &[], press.held);
            }
        }
    }

    /// Playwright itself can only tap.
    pub(super) fn touch(&mut self, from: Spot, path: &[Shift], held: Millis) {
        self.on(from.target, "waitFor", &[]);
        self.lines.push("{".into());
        let first = self.lines.len();
        match from.offset.filter(|_| self.is_viewport(from)) {
            Some(offset) => self.lines.push(format!("const {{ x, y }} = {};", point(offset))),
            None => {
                self.on(from.target, "scrollIntoViewIfNeeded", &[]);
                self.lines.push(format!("const box = (await {}.boundingBox())!;", self.locator(from.target)));
                let [x, y] = from.offset.map_or(["box.width / 2".into(), "box.height / 2".into()], |at| at.map(number));
                self.lines.push(format!("const [x, y] = [box.x + {x}, box.y + {y}];"));
            }
        }
        self.lines.push(format!("const devTools = await page.context().newCDPSession({});", self.page));
        let send = |kind: &str, at: &str| {
            format!("devTools.send('Input.dispatchTouchEvent', {{ type: '{kind}', touchPoints: [{at}] }})")
        };
        self.run(&send("touchStart", "{ x, y }"));
        for Shift { after, by: [right, down] } in path {
            self.wait(*after);
            self.run(&send("touchMove", &format!("{{ x: x + {}, y: y + {} }}", number(*right), number(*down))));
        }
        // A finger that rests before it lifts sets off no fling.
        self.wait(held.max(SHORTEST_WAIT));
        self.run(&send("touchEnd", ""));
        self.lines[first..].iter_mut().for_each(|line| line.insert_str(0, "  "));
        self.lines.push("}".into());
    }
}
