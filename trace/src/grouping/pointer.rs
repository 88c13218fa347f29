use super::{Grouper, span};
use crate::event::Place;
use crate::{Action, Button, ButtonPress, Drag, Millis, Modifier, Seed, Shift, TabId, TargetIndex, Waypoint};

/// A hand slips this many pixels during a click. Browsers begin a drag at about the same distance.
const CLICK_SLIP: f64 = 4.0;
/// The same for a finger.
const TAP_SLIP: f64 = 15.0;
/// Wheel ticks further apart than this are separate scrolls.
const WHEEL_GAP: Millis = 500.0;

/// A button that is down, and so may become a click or a drag.
pub(super) struct Press {
    tab: TabId,
    began: Millis,
    latest: Millis,
    repeated: bool,
    drag: Drag,
}

impl Grouper {
    pub(super) fn move_to(&mut self, at: Millis, place: Place) {
        self.end_press();
        self.leave_other_tab();
        let spot = self.spot_of(place);
        let after = self.elapse(at);
        self.approach.push(Waypoint { after, spot });
    }

    pub(super) fn press_button(
        &mut self,
        at: Millis,
        place: Place,
        button: Button,
        modifiers: Vec<Modifier>,
        seed: Seed,
    ) {
        self.end_press();
        let start = place.point;
        let from = self.spot_of(place);
        let drag = Drag { from, start, button, modifiers, path: Vec::new(), held: 0.0, to: None, native: false, seed };
        self.press = Some(Press { tab: self.tab, began: at, latest: at, repeated: false, drag });
    }

    pub(super) fn count_as_repeated(&mut self) {
        if let Some(press) = &mut self.press {
            press.repeated = true;
        }
    }

    pub(super) fn start_native_drag(&mut self) {
        if let Some(press) = &mut self.press {
            press.drag.native = true;
        }
    }

    pub(super) fn pull(&mut self, at: Millis, [x, y]: [f64; 2]) {
        let Some(Press { latest, drag, .. }) = &mut self.press else { return };
        let by = [x - drag.start[0], y - drag.start[1]];
        if by != drag.path.last().map_or([0.0, 0.0], |shift| shift.by) {
            let after = span(*latest, at);
            *latest += after;
            drag.path.push(Shift { after, by });
        }
    }

    pub(super) fn release_button(&mut self, at: Millis, point: [f64; 2], place: Option<Place>) {
        self.pull(at, point);
        let Some(mut press) = self.press.take() else { return };
        press.drag.held = span(press.latest, at);
        if press.has_moved() {
            press.drag.to = place.map(|place| self.spot_of(place));
        }
        self.commit(press);
    }

    /// Ends a press whose release the page did not see, as when a menu of the browser opened.
    pub(super) fn end_press(&mut self) {
        if let Some(press) = self.press.take() {
            let tab = std::mem::replace(&mut self.tab, press.tab);
            self.commit(press);
            self.tab = tab;
        }
    }

    fn commit(&mut self, press: Press) {
        if press.has_moved() {
            return self.begin(press.began, Action::Drag(press.drag));
        }
        let Drag { from: spot, button, modifiers, seed, held, .. } = press.drag;
        let held = span(press.began, press.latest) + held;
        let slip: Millis = self.approach.iter().map(|waypoint| waypoint.after).sum();
        if press.repeated
            && let Some(Action::Click { presses, .. }) = self.steps.last_mut().map(|step| &mut step.action)
        {
            let after = span(self.clock - slip, press.began);
            presses.push(ButtonPress { after, held, seed });
            self.clock += after + held - slip;
            return self.approach.clear();
        }
        let presses = vec![ButtonPress { after: 0.0, held, seed }];
        self.begin(press.began, Action::Click { spot, button, modifiers, presses });
    }

    pub(super) fn turn_wheel(&mut self, at: Millis, place: Place, modifiers: Vec<Modifier>, by: [f64; 2], seed: Seed) {
        let after = span(self.clock, at);
        if let Some(Action::Wheel { ticks, modifiers: held, .. }) = self.open_action()
            && after < WHEEL_GAP
            && *held == modifiers
        {
            ticks.push(Shift { after, by });
            self.clock += after;
            return;
        }
        let spot = self.spot_of(place);
        self.begin(at, Action::Wheel { spot, modifiers, ticks: vec![Shift { after: 0.0, by }], seed });
    }

    /// The click that opens the list of a `select` is part of the choice: replayed alone, it would leave the list open.
    pub(super) fn forget_click_that_opened(&mut self, select: TargetIndex) {
        self.end_press();
        if let Some(Action::Click { spot, .. }) = self.steps.last().map(|step| &step.action)
            && self.is_same_element(spot.target, select)
        {
            self.unbegin();
        }
    }
}

impl Press {
    fn has_moved(&self) -> bool {
        let slip = if self.drag.button == Button::Touch { TAP_SLIP } else { CLICK_SLIP };
        self.drag.native || self.drag.path.iter().any(|Shift { by: [x, y], .. }| x.hypot(*y) > slip)
    }
}
